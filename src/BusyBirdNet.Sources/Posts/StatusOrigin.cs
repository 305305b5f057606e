namespace BusyBirdNet.Sources.Posts;

/// <summary>What every status says of the source that brought it.</summary>
/// <param name="Site">The source's page for people.</param>
/// <param name="Now">No status is dated later.</param>
internal sealed record StatusOrigin(
    string? SourceId,
    string? Name,
    Uri? Site,
    string Type,
    int Level,
    DateTimeOffset Now
)
{
    /// <summary>Stands in for the server of a saved reply that names none. It is part of stored ids.</summary>
    public const string UnknownHost = "unknown.invalid";

    /// <summary>The value of <c>busybird.source</c>.</summary>
    public object Describe()
    {
        return new
        {
            Id = SourceId,
            Name,
            Url = Site?.AbsoluteUri,
            Type,
        };
    }
}
