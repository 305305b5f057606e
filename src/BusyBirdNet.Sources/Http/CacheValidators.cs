namespace BusyBirdNet.Sources.Http;

/// <summary>
/// What a server gave to tell later whether a document has changed, exactly as it wrote it. Cursors store these.
/// </summary>
/// <param name="ReceivedAt">When the whole document came. Null in the cursor of a version that did not note it.</param>
/// <param name="AreStuck">They have been seen to stay the same while the document gained items.</param>
internal sealed record CacheValidators(
    string? ETag,
    string? LastModified,
    DateTimeOffset? ReceivedAt = null,
    bool AreStuck = false
)
{
    // Some servers answer 304 whatever has happened, which only a request without conditions can show.
    private static readonly TimeSpan TrustedFor = TimeSpan.FromDays(1);

    /// <summary>Whether a request may rely on them.</summary>
    public bool AreTrustedAt(DateTimeOffset now) => !AreEmpty() && !AreStuck && !HaveExpired(now);

    public bool HaveExpired(DateTimeOffset now)
    {
        var isRecent = ReceivedAt <= now && now - ReceivedAt < TrustedFor;
        return !AreEmpty() && !isRecent;
    }

    public bool Match(CacheValidators? other) =>
        other is not null && ETag == other.ETag && LastModified == other.LastModified;

    private bool AreEmpty() => ETag is null && LastModified is null;
}
