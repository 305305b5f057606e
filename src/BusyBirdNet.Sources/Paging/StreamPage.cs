namespace BusyBirdNet.Sources.Paging;

/// <summary>One page of a stream, newest first.</summary>
/// <param name="Next">The token that asks for the next older page; null at the end.</param>
internal sealed record StreamPage(IReadOnlyList<ListedStatus> Statuses, string? Next)
{
    /// <summary>
    /// No older page holds a position above this. It is the last status's position, unless the server sorts by
    /// something that it does not show.
    /// </summary>
    public string? Bottom { get; init; } = Statuses.LastOrDefault(status => status.Position is not null)?.Position;
}
