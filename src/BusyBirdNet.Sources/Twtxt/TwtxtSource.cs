using BusyBirdNet.Core.Html;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Paging;

namespace BusyBirdNet.Sources.Twtxt;

/// <summary>Reads a twtxt file, and its archives if unread posts have moved into them.</summary>
internal sealed class TwtxtSource(OwnTwtxt ownFile, RegistryTimeline? registry = null) : ISourceType
{
    private const string Accept = "text/plain, */*;q=0.8";
    private const string RefreshSlot = "refresh";
    private const int ArchivesPerPoll = 5;
    private const int MaxArchives = 200;
    private const int MaxEditablePosts = 100;

    public static SourceKind Kind { get; } =
        new("twtxt", "twtxt file", "The file, as https://host/twtxt.txt.")
        {
            Reader = typeof(TwtxtSource),
            Abilities = TwtxtSender.Abilities,
            Keys = [new(nameof(SourceSettings.Nick), "Nick", "Empty takes the file's own.")],
            ReadsFiles = true,
            RecogniseContent = TwtxtFile.Resembles,
        };

    public async Task ReadAsync(Poll poll, CancellationToken cancellation)
    {
        // That someone has registered does not mean that the owner follows them.
        var isInRegistry = registry?.Holds(poll.SourceId) == true;
        if (isInRegistry && poll.Settings.IsFromThirdParty)
        {
            await RobotsCheck.RequirePermissionAsync(poll, cancellation);
        }
        else
        {
            poll.Web.UserAgentComment = ownFile.DiscoveryComment;
        }

        await ReadFileAsync(poll, takesAllPosts: isInRegistry, cancellation);
        poll.Web.RequestedInterval = poll.ReadCursor<TimeSpan?>(RefreshSlot) ?? TimeSpan.Zero;
    }

    private static async Task ReadFileAsync(Poll poll, bool takesAllPosts, CancellationToken cancellation)
    {
        var state = poll.ReadCursor<State>(CursorSlots.Twtxt);
        if (state?.Archive is not null)
        {
            // Archives left from an earlier poll are finished before the file is read again.
            state = await ReadArchivesAsync(poll, state, cancellation);
            if (state.Archive is not null)
            {
                return;
            }
        }

        var response = await poll.Web.GetAsync(poll.Settings.HomeTarget, Accept, state?.Validators, cancellation);
        if (response is null)
        {
            // The file has not changed.
            poll.Icon = state?.Feed.Avatar;
            return;
        }

        state = await StoreFileAsync(poll, state, response, takesAllPosts, cancellation);
        await ReadArchivesAsync(poll, state, cancellation);
    }

    private static TwtxtFile Parse(FetchResponse response)
    {
        var text = TwtxtFile.Decode(response);
        var file = TwtxtFile.Parse(text);
        if (file.Twts.Count == 0 && !HasOnlyComments(text))
        {
            throw new SourceException("This is not a twtxt file: no line has a time, a tab and text.");
        }

        return file;
    }

    private static bool HasOnlyComments(string text) =>
        text.Split('\n').All(line => string.IsNullOrWhiteSpace(line) || TwtxtFile.IsComment(line));

    private static FetchTarget? ArchiveOf(TwtxtFile file, FetchResponse response) =>
        Links.Resolve(file.Archive, response.Address) is { } address ? response.TargetFor(address) : null;

    private static async Task<State> StoreFileAsync(
        Poll poll,
        State? previous,
        FetchResponse response,
        bool takesAllPosts,
        CancellationToken cancellation
    )
    {
        var file = Parse(response);
        var now = poll.Clock.GetUtcNow();
        var feed = TwtxtFeed.Of(file, poll.Settings, response.Address);
        var floor = previous?.Floor ?? (takesAllPosts ? DateTimeOffset.MinValue : FirstFloor(file));

        // An edit changes the text, which is part of the id. A post that is alone in its second keeps its earlier id.
        var loneTwts = LoneTwtsBySecond(file);
        var statuses = feed.List(file.Twts, floor, poll.Origin(feed.Nick, feed.Page), EarlierId);
        var ids = loneTwts
            .Take(MaxEditablePosts)
            .ToDictionary(lone => lone.Key, lone => EarlierId(lone.Value) ?? lone.Value.Id(feed.Url));

        var newest = file.Twts.FirstOrDefault(twt => twt.Time <= now)?.Time ?? previous?.Newest ?? now;
        var archive = FindUnreadArchive(file, response, previous);
        var state = new State(response.Validators, feed, floor, newest, ids, file.Archive, archive);
        poll.Icon = feed.Avatar;
        poll.WriteCursor(CursorSlots.Twtxt, state);
        poll.WriteCursor(RefreshSlot, file.Refresh);
        await poll.StoreAsync(new Listing(feed.Nick, statuses), cancellation);
        return state;

        string? EarlierId(Twt twt)
        {
            var second = twt.Time.ToUnixTimeSeconds();
            return loneTwts.ContainsKey(second) ? previous?.Ids.GetValueOrDefault(second) : null;
        }
    }

    // The first poll takes only the newest posts.
    private static DateTimeOffset FirstFloor(TwtxtFile file) =>
        file.Twts.Count > CatchUp.FirstPollCount ? file.Twts[CatchUp.FirstPollCount - 1].Time : DateTimeOffset.MinValue;

    private static Dictionary<long, Twt> LoneTwtsBySecond(TwtxtFile file) =>
        file
            .Twts.GroupBy(twt => twt.Time.ToUnixTimeSeconds())
            .Where(second => second.Distinct().Count() == 1)
            .ToDictionary(second => second.Key, second => second.First());

    /// <summary>The file's archive, if it is a new one and the posts that were last read have left the file.</summary>
    private static PendingArchive? FindUnreadArchive(TwtxtFile file, FetchResponse response, State? previous)
    {
        if (previous is null || file.Archive == previous.ArchiveName || ReachesBackTo(file.Twts, previous.Newest))
        {
            return null;
        }

        var target = ArchiveOf(file, response);
        return target is null ? null : new PendingArchive(target, previous.Newest, Depth: 0);
    }

    private static bool ReachesBackTo(IReadOnlyList<Twt> twts, DateTimeOffset time) =>
        twts.Any(twt => twt.Time <= time);

    private static async Task<State> ReadArchivesAsync(Poll poll, State state, CancellationToken cancellation)
    {
        for (var filesRead = 0; state.Archive is not null; filesRead++)
        {
            if (filesRead == ArchivesPerPoll || poll.Web.MustWait)
            {
                poll.RequestPollAt(poll.Clock.GetUtcNow() + CatchUp.ResumeDelay);
                break;
            }

            state = await ReadArchiveAsync(poll, state, state.Archive, cancellation);
        }

        return state;
    }

    private static async Task<State> ReadArchiveAsync(
        Poll poll,
        State state,
        PendingArchive archive,
        CancellationToken cancellation
    )
    {
        var (content, failure) = await poll.ReadOlderAsync(
            () => FetchArchiveAsync(poll, archive.Next, cancellation),
            () => poll.Web.GetAsync(poll.Settings.HomeTarget, Accept, null, cancellation)
        );
        state = state with { Archive = NextArchive(archive, content) };

        var feed = state.Feed;
        var statuses = feed.List(content?.Twts ?? [], archive.Until, poll.Origin(feed.Nick, feed.Page), _ => null);
        var gap = failure is null
            ? null
            : new Gap($"Posts have moved to an archive that cannot be read. {failure}", IsAnnounced: true);
        poll.WriteCursor(CursorSlots.Twtxt, state);
        await poll.StoreAsync(new Listing(null, statuses) { Gap = gap }, cancellation);
        return state;
    }

    private static async Task<ArchiveContent> FetchArchiveAsync(
        Poll poll,
        FetchTarget target,
        CancellationToken cancellation
    )
    {
        // Without validators there is always a response.
        var response = (await poll.Web.GetAsync(target, Accept, null, cancellation))!;
        var file = Parse(response);
        return new ArchiveContent(file.Twts, ArchiveOf(file, response));
    }

    /// <param name="content">Null if the current archive could not be read.</param>
    private static PendingArchive? NextArchive(PendingArchive current, ArchiveContent? content)
    {
        if (content?.Older is null || ReachesBackTo(content.Twts, current.Until) || current.Depth == MaxArchives)
        {
            return null;
        }

        return new PendingArchive(content.Older, current.Until, current.Depth + 1);
    }

    /// <summary>What is stored in the cursor between polls.</summary>
    /// <param name="Floor">Posts dated before this were old at the first poll.</param>
    /// <param name="Newest">The time of the newest post that has been read.</param>
    /// <param name="Ids">The ids of the latest posts, by their second.</param>
    /// <param name="ArchiveName">The archive that the file named when it was last read.</param>
    private sealed record State(
        CacheValidators Validators,
        TwtxtFeed Feed,
        DateTimeOffset Floor,
        DateTimeOffset Newest,
        Dictionary<long, string> Ids,
        string? ArchiveName,
        PendingArchive? Archive
    );

    /// <summary>The next file to read on the way back to <paramref name="Until"/>.</summary>
    private sealed record PendingArchive(FetchTarget Next, DateTimeOffset Until, int Depth);

    /// <summary>An archive's posts, and the archive before it.</summary>
    private sealed record ArchiveContent(IReadOnlyList<Twt> Twts, FetchTarget? Older);
}
