using System.Text.Json;
using BusyBirdNet.Sources.Feeds;

namespace BusyBirdNet.Sources;

/// <summary>What is to be done with a status that a source lists.</summary>
internal enum ListedState
{
    Present,

    /// <summary>The status counts for paging and is remembered, but is not stored.</summary>
    Withheld,

    Deleted,
}

/// <summary>A status that a source lists: enough to tell whether it is new, and a way to build the rest.</summary>
/// <param name="Build">Called only for a status that is new or edited, as building is the costly part.</param>
internal sealed record ListedStatus(string Id, Func<JsonElement> Build)
{
    public ListedState State { get; init; }

    /// <summary>Its place in a stream. A longer position is later; those of one length compare ordinally.</summary>
    public string? Position { get; init; }

    /// <summary>Its date, for a listing that may not have the newest first.</summary>
    public DateTimeOffset? Date { get; init; }

    /// <summary>Changes when the status is edited; null if it never is.</summary>
    public string? Version { get; init; }

    /// <summary>A type of source that gets less of this status, and whose stored copy this one replaces.</summary>
    public string? Supersedes { get; init; }

    /// <summary>Other ids under which the status may already be stored.</summary>
    public IReadOnlyList<string> Aliases { get; init; } = [];

    /// <summary>Further keys to remember along with the id, for <see cref="Poll.WasListed"/>.</summary>
    public IReadOnlyList<string> Marks { get; init; } = [];

    /// <summary>Set for a feed's item, whose <see cref="Id"/> is only a key until it has been matched.</summary>
    public ListedItem? Item { get; init; }

    /// <summary>This is known to be a new version of the stored status with its id.</summary>
    public bool IsEdit { get; init; }

    public static ListedStatus Deletion(string id) =>
        new(id, () => throw new InvalidOperationException()) { State = ListedState.Deleted };
}
