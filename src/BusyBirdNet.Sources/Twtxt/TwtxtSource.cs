using BusyBirdNet.Core.Html;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Paging;

namespace BusyBirdNet.Sources.Twtxt;

/// <summary>A twtxt file, and its archives as far as posts have moved there unread.</summary>
internal sealed class TwtxtSource : ISourceType
{
    private const string Slot = CursorSlots.Twtxt;
    private const string Accept = "text/plain, */*;q=0.8";
    private const int ArchivesPerPoll = 5;
    private const int MaxArchives = 200;
    private const int EditableCount = 100;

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
        var place = poll.Recall<Place>(Slot);
        if (place?.Archive is not null)
        {
            place = await ReadArchivesAsync(poll, place, cancellation);
        }

        if (
            place?.Archive is null
            && await poll.Web.GetAsync(poll.Settings.Home, Accept, place?.Validators, cancellation) is { } fetched
        )
        {
            await ReadArchivesAsync(poll, await ReadFileAsync(poll, place, fetched, cancellation), cancellation);
        }
    }

    private static TwtxtFile Parse(FetchResponse fetched) =>
        TwtxtFile.Decode(fetched) is var text
        && TwtxtFile.Parse(text) is var file
        && (file.Twts.Count > 0 || text.Split('\n').All(line => line.AsSpan().TrimStart() is [] or ['#', ..]))
            ? file
            : throw new SourceException("This is not a twtxt file: no line has a time, a tab and text.");

    private static Older ParseArchive(FetchResponse fetched)
    {
        var file = Parse(fetched);
        return new Older(file.Twts, ArchiveOf(file, fetched));
    }

    private static FetchTarget? ArchiveOf(TwtxtFile file, FetchResponse fetched) =>
        Links.Resolve(file.Archive, fetched.Address) is { } address ? fetched.LeadTo(address) : null;

    private static async Task<Place> ReadFileAsync(
        Poll poll,
        Place? before,
        FetchResponse fetched,
        CancellationToken cancellation
    )
    {
        var (file, now) = (Parse(fetched), poll.Clock.GetUtcNow());
        var feed = TwtxtFeed.Of(file, poll.Settings, fetched.Address);
        var floor = before?.Floor
            ?? (
                file.Twts.Count > CatchUp.FirstCount ? file.Twts[CatchUp.FirstCount - 1].Time : DateTimeOffset.MinValue
            );

        // An edit changes the text, which is part of the id. A post that is alone in its second keeps the id that it had.
        var lone = file
            .Twts.GroupBy(twt => twt.Time.ToUnixTimeSeconds())
            .Where(same => same.Distinct().Count() == 1)
            .ToDictionary(same => same.Key, same => same.First());
        var listed = feed.List(file.Twts, floor, poll.Origin(feed.Nick, feed.Page), twt =>
            twt.Time.ToUnixTimeSeconds() is var second && lone.ContainsKey(second)
                ? before?.Ids.GetValueOrDefault(second)
                : null
        );
        var ids = lone.Take(EditableCount)
            .ToDictionary(twt => twt.Key, twt => before?.Ids.GetValueOrDefault(twt.Key) ?? twt.Value.Id(feed.Url));

        var rotated =
            before is not null
            && file.Archive != before.ArchiveName
            && !file.Twts.Any(twt => twt.Time <= before.Newest);
        var newest = file.Twts.FirstOrDefault(twt => twt.Time <= now)?.Time ?? before?.Newest ?? now;
        var place = new Place(
            fetched.Validators,
            feed,
            floor,
            newest,
            ids,
            file.Archive,
            rotated && ArchiveOf(file, fetched) is { } next ? new Archive(next, before!.Newest, 0) : null
        );
        poll.Remember(Slot, place);
        await poll.StoreAsync(new Listing(feed.Nick, listed), cancellation);
        return place;
    }

    private static async Task<Place> ReadArchivesAsync(Poll poll, Place place, CancellationToken cancellation)
    {
        for (var files = 0; place.Archive is { } archive; files++)
        {
            if (files == ArchivesPerPoll || poll.Web.MustWait)
            {
                poll.ComeBackAt(poll.Clock.GetUtcNow() + CatchUp.Breather);
                break;
            }

            var (older, cause) = await poll.ReadOlderAsync(
                async () => ParseArchive((await poll.Web.GetAsync(archive.Next, Accept, null, cancellation))!),
                () => poll.Web.GetAsync(poll.Settings.Home, Accept, null, cancellation)
            );
            var next =
                older is null || older.Twts.Any(twt => twt.Time <= archive.Until) || archive.Depth == MaxArchives
                    ? null
                    : older.Next;
            place = place with { Archive = next is null ? null : new Archive(next, archive.Until, archive.Depth + 1) };
            var listing = new Listing(
                null,
                place.Feed.List(older?.Twts ?? [], archive.Until, poll.Origin(place.Feed.Nick, place.Feed.Page), _ =>
                    null
                )
            )
            {
                Gap = cause is null
                    ? null
                    : new Gap($"Posts have moved to an archive that cannot be read. {cause}", IsAnnounced: true),
            };
            poll.Remember(Slot, place);
            await poll.StoreAsync(listing, cancellation);
        }

        return place;
    }

    /// <param name="Floor">What is dated before this was old at the first poll.</param>
    /// <param name="Ids">Of the latest posts, by their second.</param>
    private sealed record Place(
        CacheValidators Validators,
        TwtxtFeed Feed,
        DateTimeOffset Floor,
        DateTimeOffset Newest,
        Dictionary<long, string> Ids,
        string? ArchiveName,
        Archive? Archive
    );

    private sealed record Older(IReadOnlyList<Twt> Twts, FetchTarget? Next);

    /// <summary>The next file to read on the way back to <paramref name="Until"/>.</summary>
    private sealed record Archive(FetchTarget Next, DateTimeOffset Until, int Depth);
}
