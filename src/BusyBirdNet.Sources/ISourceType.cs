using System.Text.Json;

namespace BusyBirdNet.Sources;

/// <summary>Reads one kind of source. It stores through its <see cref="Poll"/> alone, and fails with a <see cref="SourceException"/>.</summary>
internal interface ISourceType
{
    Task ReadAsync(Poll poll, CancellationToken cancellation);
}

/// <summary>A type whose server can be searched for people to follow.</summary>
internal interface IUserDirectory
{
    Task<IReadOnlyList<FoundUser>> FindUsersAsync(Poll poll, string query, CancellationToken cancellation);
}

/// <summary>A document, a page or a stretch of a stream.</summary>
/// <param name="Title">Null keeps the one that is known.</param>
internal sealed record Listing(string? Title, IReadOnlyList<ListedStatus> Statuses)
{
    public static Listing Empty { get; } = new(null, []);

    /// <summary>Where it was found, if not at the source's own address.</summary>
    public Uri? Address { get; init; }

    public Gap? Gap { get; init; }
}

/// <summary>Statuses that the source could not get.</summary>
/// <param name="Cause">One plain sentence.</param>
/// <param name="IsAnnounced">Said in the timeline as well as in the source's health.</param>
internal sealed record Gap(string Cause, bool IsAnnounced);

internal enum ListedState
{
    Present,

    /// <summary>It counts for paging and is remembered, but is not for the reader.</summary>
    Withheld,

    Deleted,
}

/// <param name="Build">Called only for a status that is new or edited, as this is where the work is.</param>
internal sealed record ListedStatus(string Id, Func<JsonElement> Build)
{
    public ListedState State { get; init; }

    /// <summary>Its place in a stream. A longer one is later; those of one length compare ordinally.</summary>
    public string? Position { get; init; }

    /// <summary>Changes when it is edited; null if it never is.</summary>
    public string? Version { get; init; }

    /// <summary>A type of source that knows less of it, and whose copy it replaces.</summary>
    public string? Supersedes { get; init; }

    /// <summary>Other ids under which it may already be stored.</summary>
    public IReadOnlyList<string> Aliases { get; init; } = [];

    /// <summary>Further keys to remember along with the id.</summary>
    public IReadOnlyList<string> Marks { get; init; } = [];

    public static ListedStatus Deletion(string id) =>
        new(id, () => throw new InvalidOperationException()) { State = ListedState.Deleted };
}
