namespace BusyBirdNet.Sources;

/// <summary>The statuses of one document, one page or one part of a live stream.</summary>
/// <param name="Title">The source's title. Null keeps the one that is known.</param>
internal sealed record Listing(string? Title, IReadOnlyList<ListedStatus> Statuses)
{
    public static Listing Empty { get; } = new(null, []);

    /// <summary>Where the statuses were found, if not at the source's address.</summary>
    public Uri? Address { get; init; }

    public Gap? Gap { get; init; }

    /// <summary>For a preview that reads only a few statuses, how many there are in all.</summary>
    public int? Total { get; init; }
}

/// <summary>Statuses that the source could not get.</summary>
/// <param name="Cause">One plain sentence.</param>
/// <param name="IsAnnounced">The gap gets a notice in the timeline, besides the one in the source's health.</param>
internal sealed record Gap(string Cause, bool IsAnnounced);
