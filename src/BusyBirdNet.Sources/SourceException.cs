namespace BusyBirdNet.Sources;

/// <summary>A failed poll or send. The message is one plain sentence that holds no secret.</summary>
public sealed class SourceException(string message) : Exception(message)
{
    public bool NeedsLogin { get; init; }

    /// <summary>The HTTP status, if a server refused the request.</summary>
    internal int? Status { get; init; }

    /// <summary>The name that the server gave its error. It is compared, and never shown.</summary>
    internal string? Code { get; init; }
}
