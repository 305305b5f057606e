using System.Text.Json.Serialization;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Rules;
using BusyBirdNet.Text;
using BusyBirdNet.Web;
using Microsoft.AspNetCore.Http.HttpResults;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>
/// What the reader's script asks for. These are plain requests and not calls into the Blazor circuit, so that reading
/// and acking outlive a lost connection. They serve the dashboard alone, and change with it.
/// </summary>
internal static class ReadingRoutes
{
    private const int MostNotices = 3;

    public static void MapReading(this IEndpointRouteBuilder group)
    {
        group.MapPost("/page", (PageRequest ask, ReadingList list, TimelineCatalog timelines) =>
            Rows(ask, timelines, view => list.Page(view, ask.Visit, ask.Place))
        );
        group.MapPost("/unfold", (PageRequest ask, ReadingList list, TimelineCatalog timelines) =>
            Rows(ask, timelines, view => list.Unfold(view, ask.Visit, ask.Place ?? ""))
        );
        group.MapPost("/again", (PageRequest ask, ReadingList list, TimelineCatalog timelines) =>
            Rows(ask, timelines, view => list.Again(view, ask.Visit, ask.Rows?.OfType<string>() ?? []))
        );
        group.MapPost("/choices", (PageRequest ask, ViewPreferences choices, TimelineCatalog timelines) =>
            choices.RememberAsync(View(ask.Visit, timelines), ask.Visit)
        );
        group.MapPost("/ping", () => Replies.Done);
        group.MapPost("/sync", Sync);
        group.MapPost("/mark", MarkAsync);
        group.MapPost("/mark-all", MarkAllAsync);
    }

    public static IServiceCollection AddReadingJson(this IServiceCollection services) =>
        services.ConfigureHttpJsonOptions(json =>
        {
            json.SerializerOptions.RespectNullableAnnotations =
                json.SerializerOptions.RespectRequiredConstructorParameters = true;
            json.SerializerOptions.Converters.Add(new JsonStringEnumConverter(allowIntegerValues: false));
        });

    private static ReadingView View(ReadingSession visit, TimelineCatalog timelines) =>
        ReadingView.Find(timelines, visit.View)
        ?? throw new RefusedException("This timeline has been deleted.", Refusal.NotFound);

    private static RazorComponentResult Rows(
        PageRequest ask,
        TimelineCatalog timelines,
        Func<ReadingView, ListPage> read
    )
    {
        var view = View(ask.Visit, timelines);
        return new(
            typeof(StatusRows),
            new Dictionary<string, object?> { [nameof(StatusRows.View)] = view, [nameof(StatusRows.Page)] = read(view) }
        )
        {
            PreventStreamingRendering = true,
        };
    }

    private static IResult Sync(SyncAsk ask, TimelineCatalog timelines, IStatusStore store, ReadingList list)
    {
        var (view, last) = (View(ask.Visit, timelines), store.LastSequence);
        var arrivals = view.Query with { AckState = AckState.Unacked, Since = ask.Visit.UpTo, UpTo = last };
        var notices = ask.NotifyLevel is { } level
            ? list.List(view, arrivals with { MinLevel = level, Since = ask.NotifiedUpTo }, MostNotices)
            : [];
        return Replies.Json(
            new
            {
                Last = last,
                Arrived = list.Count(view, arrivals),
                Fresh = list.Count(view, arrivals with { MinLevel = ask.Visit.Threshold }),
                States = store
                    .FindAll(ask.Keys)
                    .Select(entry => new
                    {
                        Key = entry.Sequence,
                        Acked = entry.IsAcked,
                        Starred = entry.IsStarred,
                        entry.Pin,
                        entry.Level,
                        Why = RuleWording.Explanation(entry),
                    }),
                Notices = notices
                    .Select(store.Load)
                    .OfType<Status>()
                    .Select(status => new
                    {
                        Key = status.Entry.Sequence,
                        status.Entry.Author,
                        Text = Headline.Of(status),
                    }),
            }
        );
    }

    private static Task MarkAsync(Mark mark, IStatusStore store, Acks acks) =>
        mark switch
        {
            { Acked: true } => acks.AckUndoablyAsync(() => store.FindAll(mark.Keys)),
            { Acked: false } => acks.UnackAsync(() => store.FindAll(mark.Keys)),
            _ => store.UpdateAsync(
                () => store.FindAll(mark.Keys),
                entry => entry.WithStar(mark.Starred ?? entry.IsStarred) with { Pin = mark.Pin ?? entry.Pin }
            ),
        };

    private static async Task<IResult> MarkAllAsync(
        PageRequest ask,
        TimelineCatalog timelines,
        ReadingList list,
        Acks acks
    )
    {
        var offered = list.Offered(View(ask.Visit, timelines), ask.Visit).ToList();
        return Replies.Json((await acks.AckUndoablyAsync(() => offered)).Select(entry => entry.Sequence));
    }

    internal sealed record PageRequest(ReadingSession Visit, string? Place = null, string[]? Rows = null);

    internal sealed record SyncAsk(ReadingSession Visit, long[] Keys, long NotifiedUpTo, int? NotifyLevel = null);

    internal sealed record Mark(long[] Keys, bool? Acked = null, bool? Starred = null, PinColor? Pin = null);
}
