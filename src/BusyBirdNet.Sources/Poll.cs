using System.Collections.Immutable;
using System.Text.Json;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources;

/// <summary>One reading of a source, as its type sees it.</summary>
/// <param name="cursor">What the type remembered, by name, when statuses were last stored.</param>
internal abstract class Poll(
    SourceSettings settings,
    PollHttpSession web,
    ImmutableDictionary<string, JsonElement> cursor,
    TimeProvider clock
)
{
    /// <summary>With the type and its keys filled in, once they have been found.</summary>
    public SourceSettings Settings { get; set; } = settings;

    public PollHttpSession Web => web;

    public TimeProvider Clock => clock;

    public ImmutableDictionary<string, JsonElement> Cursor { get; set; } = cursor;

    /// <summary>Null in a preview.</summary>
    public string? SourceId { get; init; }

    /// <summary>Goes into ids that would not be unique otherwise.</summary>
    public required string IdScope { get; init; }

    /// <summary>Someone is waiting for it to end.</summary>
    public bool IsAwaited { get; init; }

    /// <summary>When the type has more to do, if that may be before its next turn.</summary>
    public DateTimeOffset? WantedAt { get; private set; }

    /// <summary>Several polls in a row have failed and brought nothing.</summary>
    protected virtual bool IsStuck => false;

    /// <summary>Whether an earlier listing held this id or mark.</summary>
    public abstract bool WasListed(string key);

    /// <summary>Stores the statuses, and after them all that has been remembered. Gives the number that were new.</summary>
    public abstract Task<int> StoreAsync(Listing listing, CancellationToken cancellation);

    public T? Recall<T>(string name) => Cursor.TryGetValue(name, out var value) ? value.Deserialize<T>() : default;

    /// <summary>Lasts only if <see cref="StoreAsync"/> follows.</summary>
    public void Remember<T>(string name, T value) =>
        Cursor = Cursor.SetItem(name, JsonSerializer.SerializeToElement(value));

    /// <summary>
    /// An older page, or null if it is lost: it is refused or keeps failing while the newest can be read. Asking for it
    /// for ever would keep all that is newer away.
    /// </summary>
    public async Task<(T? Page, string? Cause)> ReadOlderAsync<T>(Func<Task<T>> read, Func<Task> readNewest)
        where T : class
    {
        try
        {
            return (await read(), null);
        }
        catch (SourceException fault)
            when (!web.MustWait
                && fault.Status is not (420 or 429)
                && (IsStuck || fault is { Status: 400 or 403 or 404 or 410 or 422, NeedsLogin: false })
            )
        {
            await readNewest();
            return (null, fault.Message);
        }
    }

    public void ComeBackAt(DateTimeOffset time) => WantedAt = WantedAt < time ? WantedAt : time;

    /// <param name="title">What the source calls itself.</param>
    /// <param name="site">Its page for people.</param>
    public StatusOrigin Origin(string? title, Uri? site) =>
        new(SourceId, Source.TitleOf(Settings, title), site, Settings.Kind.Name, Settings.Level, clock.GetUtcNow());
}
