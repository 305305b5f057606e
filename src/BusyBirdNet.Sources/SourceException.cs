namespace BusyBirdNet.Sources;

/// <summary>A failed poll or send. The message is one plain sentence that holds no secret.</summary>
public sealed class SourceException(string message) : Exception(message)
{
    public bool NeedsLogin { get; init; }

    /// <summary>The fingerprint of the certificate that was not trusted, if the source could pin it.</summary>
    public string? UntrustedCertificate { get; init; }

    /// <summary>The lists that a page does have, if the selectors of its preview match none.</summary>
    public IReadOnlyList<OfferedList> Lists { get; init; } = [];

    /// <summary>The web page that was found in place of a feed, if it leads to none.</summary>
    internal Http.FetchResponse? FeedlessPage { get; init; }

    /// <summary>No whole answer came, and one may come later.</summary>
    internal bool MayPass { get; init; }

    /// <summary>The HTTP status, if a server refused the request or answered it with something else.</summary>
    internal int? Status { get; init; }

    /// <summary>The name that the server gave its error. It is compared, and never shown.</summary>
    internal string? Code { get; init; }
}
