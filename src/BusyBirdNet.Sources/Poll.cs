using System.Collections.Immutable;
using System.Text.Json;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources;

/// <summary>One reading of a source. An <see cref="ISourceType"/> fetches, remembers and stores through it.</summary>
/// <param name="cursor">What the type remembered, by name, when statuses were last stored.</param>
internal abstract class Poll(
    SourceSettings settings,
    PollHttpSession web,
    ImmutableDictionary<string, JsonElement> cursor,
    TimeProvider clock
)
{
    /// <summary>With the type and its keys filled in, once they have been detected.</summary>
    public SourceSettings Settings { get; set; } = settings;

    public PollHttpSession Web => web;

    public TimeProvider Clock => clock;

    public ImmutableDictionary<string, JsonElement> Cursor { get; set; } = cursor;

    /// <summary>The picture that the source declares for itself. It stays as it was unless the type sets it.</summary>
    public Uri? Icon { get; set; }

    /// <summary>The feeds that the source's address offers, if it is a page.</summary>
    public IReadOnlyList<OfferedFeed> OfferedFeeds { get; set; } = [];

    /// <summary>The lists of links that the source's page offers.</summary>
    public IReadOnlyList<OfferedList> OfferedLists { get; set; } = [];

    /// <summary>Nothing is stored, and the reader sees the result before choosing.</summary>
    public virtual bool IsPreview => false;

    /// <summary>Null in a preview.</summary>
    public string? SourceId { get; init; }

    /// <summary>Goes into ids that would not be unique otherwise.</summary>
    public required string IdScope { get; init; }

    /// <summary>Someone is waiting for this poll to end.</summary>
    public bool IsAwaited { get; init; }

    /// <summary>The earliest time that was given to <see cref="RequestPollAt"/>.</summary>
    public DateTimeOffset? RequestedNextPoll { get; private set; }

    /// <summary>Whether to spend requests on guesses, which a source that keeps failing has had enough of.</summary>
    public bool MayGuess => IsAwaited || !IsStuck;

    /// <summary>Several polls in a row have failed and brought nothing.</summary>
    protected virtual bool IsStuck => false;

    /// <summary>Whether an earlier listing held this id or mark.</summary>
    public abstract bool WasListed(string key);

    /// <summary>Stores the statuses, and after them the cursor. Returns how many statuses were new.</summary>
    public abstract Task<int> StoreAsync(Listing listing, CancellationToken cancellation);

    public T? ReadCursor<T>(string name) => Cursor.TryGetValue(name, out var value) ? value.Deserialize<T>() : default;

    /// <summary>Puts a value into the cursor. It is saved only if <see cref="StoreAsync"/> follows.</summary>
    public void WriteCursor<T>(string name, T value) =>
        Cursor = Cursor.SetItem(name, JsonSerializer.SerializeToElement(value));

    /// <summary>
    /// Reads an older page. If the server refuses it or keeps failing, while the newest page can be read, the page is
    /// given up and the cause is returned. Asking for it for ever would hold back every newer status.
    /// </summary>
    public async Task<(T? Page, string? Cause)> ReadOlderAsync<T>(Func<Task<T>> read, Func<Task> readNewest)
        where T : class
    {
        try
        {
            return (await read(), null);
        }
        catch (SourceException error) when (ShouldGiveUpOnPage(error))
        {
            await readNewest();
            return (null, error.Message);
        }
    }

    /// <summary>Asks for the next poll by this time, as there is more to read.</summary>
    public void RequestPollAt(DateTimeOffset time)
    {
        if (RequestedNextPoll is null || time <= RequestedNextPoll)
        {
            RequestedNextPoll = time;
        }
    }

    /// <param name="title">What the source calls itself.</param>
    /// <param name="site">The source's page for people.</param>
    public StatusOrigin Origin(string? title, Uri? site) =>
        new(SourceId, Source.TitleOf(Settings, title), site, Settings.Kind.Name, Settings.Level, clock.GetUtcNow());

    private bool ShouldGiveUpOnPage(SourceException error)
    {
        var isRateLimited = web.MustWait || error.Status is 420 or 429;
        var isRefusedForGood = error.Status is 400 or 403 or 404 or 410 or 422 && !error.NeedsLogin;
        return !isRateLimited && (IsStuck || isRefusedForGood);
    }
}
