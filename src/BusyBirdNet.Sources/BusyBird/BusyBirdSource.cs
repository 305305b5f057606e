using System.Text.Json;
using System.Text.Json.Nodes;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Paging;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.BusyBird;

/// <summary>
/// A timeline of another instance, through BusyBird's documented API. That lists by date and by ack, never by arrival,
/// so three readings make up for it: the newest unacked, the latest acked, and a slow sweep for those dated in the past.
/// </summary>
internal sealed class BusyBirdSource : ISourceType
{
    private const int PageSize = 100;
    private const int SweepPagesPerPoll = 5;

    public static SourceKind Kind { get; } =
        new("busybird", "Another BusyBird", "The timeline, as http://host:5000/timelines/home.")
        {
            Reader = typeof(BusyBirdSource),
            RecogniseAddress = given =>
                given.PathSegments()
                    is [.., "timelines", _]
                        or [.., "timelines", _, "index.html" or "index.htm" or "statuses.json"]
                    ? new DetectedSource(
                        given with
                        {
                            Url =
                                given.PathSegments()[^2] == "timelines"
                                    ? given.Url
                                    : new Uri(given.Address, ".").AbsoluteUri,
                        }
                    )
                    : null,
        };

    public async Task ReadAsync(Poll poll, CancellationToken cancellation)
    {
        var title = poll.Settings.TitleAtHost(poll.Settings.PathSegments().LastOrDefault());
        var origin = poll.Origin(title, new Uri(poll.Settings.DisplayUrl()));
        var start = poll.Recall<Start>("start");
        async Task<StreamPage> ReadPageAsync(string state, string? from)
        {
            var target = poll.Settings.Home.At(
                "statuses.json",
                ("ack_state", state),
                ("count", $"{PageSize}"),
                ("max_id", from)
            );
            var statuses = (await poll.GetJsonAsync(target, cancellation))
                .Field("statuses")
                .Posts("BusyBird")
                .Where(status => status.Field("id").AsId() is not null)
                .ToList();
            start ??= new Start(
                statuses.Count > CatchUp.FirstCount ? statuses[CatchUp.FirstCount - 1].Time("created_at") : null
            );
            poll.Remember("start", start);
            var listed = statuses.Select(status =>
                List(status, poll, origin) with
                {
                    State = status.Time("created_at") < start.Floor ? ListedState.Withheld : ListedState.Present,
                }
            );
            return new StreamPage([.. listed], statuses.Count < PageSize ? null : statuses[^1].Field("id").AsId());
        }

        StreamPage? top = null;
        var isFirst = start is null;
        await new CatchUp(poll, title, async from =>
            from is null ? top = await ReadPageAsync("unacked", null) : await ReadPageAsync("unacked", from)
        )
        {
            Slot = "unacked",
            ReportsGaps = false,
        }.RunAsync(cancellation);
        await new CatchUp(poll, title, from => ReadPageAsync("acked", from)) { Slot = "acked" }.RunAsync(cancellation);
        if (!isFirst && top is not null)
        {
            await SweepAsync(poll, top, from => ReadPageAsync("unacked", from), cancellation);
        }
    }

    // A status that is acked while it marks the place gives an empty page, and the sweep starts over.
    private static async Task SweepAsync(
        Poll poll,
        StreamPage top,
        Func<string, Task<StreamPage>> read,
        CancellationToken cancellation
    )
    {
        static string? After(StreamPage page) =>
            page.Statuses is [.., { State: ListedState.Withheld }] ? null : page.Next;

        var from = poll.Recall<string>("sweep") ?? After(top);
        for (var pages = 0; from is not null && pages < SweepPagesPerPoll && !poll.Web.MustWait; pages++)
        {
            var page = await read(from);
            poll.Remember("sweep", from = After(page));
            await poll.StoreAsync(new Listing(null, page.Statuses), cancellation);
        }
    }

    // Ids that are addresses or that a source made are the same everywhere, so instances that follow each other come to rest.
    private static string Id(string id, Poll poll) =>
        id.Contains("://", StringComparison.Ordinal)
        || (id.Contains(':') && SourceTypes.Find(id.Split(':')[0]) is not null)
            ? id
            : $"busybird:{poll.IdScope}:{id}";

    private static ListedStatus List(JsonElement status, Poll poll, StatusOrigin origin)
    {
        var (id, own) = (status.Field("id").AsId()!, status.Field("busybird"));
        var time = own.Time("acked_at") ?? status.Time("created_at");
        return new ListedStatus(Id(id, poll), () => Adopt(status, poll, origin))
        {
            // One dated in the future would hide all that come before its time.
            Position = time > origin.Now.AddHours(1) ? null : time.Position(),
            Version = ShortHash.Of(status.Raw("text"), own.Raw("html"), own.Raw("edited_at"), own.Raw("poll")),
        };
    }

    /// <summary>The status as it is, but unread, and with this source's level added to its own.</summary>
    private static JsonElement Adopt(JsonElement status, Poll poll, StatusOrigin origin)
    {
        var (copy, id) = (status.ToObject(), status.Field("id").AsId()!);
        var own = copy.Member("busybird");
        foreach (var mark in (string[])["acked_at", "starred", "pin"])
        {
            own.Remove(mark);
        }

        copy["id"] = Id(id, poll);
        if (status.Text("in_reply_to_status_id") is { } above)
        {
            copy["in_reply_to_status_id"] = Id(above, poll);
        }

        own["level"] = Math.Clamp(
            (long)(status.Field("busybird").Number("level") ?? 0) + origin.Level,
            int.MinValue,
            int.MaxValue
        );
        own["via"] ??= own["source"]?.DeepClone();
        own["source"] = JsonSerializer.SerializeToNode(origin.Describe(), StatusWriter.Json);
        own.Member("original")["id"] ??= id;
        if (poll.Settings.HasCredentials)
        {
            own["visibility"] ??= "private";
        }

        if (own["via"] is not JsonObject)
        {
            own.Remove("via");
        }

        return JsonSerializer.SerializeToElement(copy, StatusWriter.Json);
    }

    /// <param name="Floor">What is dated before this was old at the first poll.</param>
    private sealed record Start(DateTimeOffset? Floor);
}
