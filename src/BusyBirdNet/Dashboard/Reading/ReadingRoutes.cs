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
    private const int MaxNoticesPerSync = 3;

    public static void MapReading(this IEndpointRouteBuilder group)
    {
        group.MapPost("/page", GetPage);
        group.MapPost("/unfold", Unfold);
        group.MapPost("/again", ReloadRows);
        group.MapPost("/choices", SaveChoicesAsync);
        group.MapPost("/ping", () => Replies.Done);
        group.MapPost("/sync", Sync);
        group.MapPost("/mark", MarkAsync);
        group.MapPost("/mark-all", MarkAllAsync);
    }

    public static IServiceCollection AddReadingJson(this IServiceCollection services) =>
        services.ConfigureHttpJsonOptions(json =>
        {
            json.SerializerOptions.RespectRequiredConstructorParameters = true;
            json.SerializerOptions.RespectNullableAnnotations = true;
            json.SerializerOptions.Converters.Add(new JsonStringEnumConverter(allowIntegerValues: false));
        });

    private static RazorComponentResult GetPage(PageRequest request, ReadingList list, TimelineCatalog timelines)
    {
        var view = RequireView(request.Session, timelines);
        return RenderRows(view, list.GetPage(view, request.Session, request.Range));
    }

    private static RazorComponentResult Unfold(PageRequest request, ReadingList list, TimelineCatalog timelines)
    {
        var view = RequireView(request.Session, timelines);
        return RenderRows(view, list.Unfold(view, request.Session, request.Range ?? ""));
    }

    private static RazorComponentResult ReloadRows(PageRequest request, ReadingList list, TimelineCatalog timelines)
    {
        var view = RequireView(request.Session, timelines);

        // The serialiser lets a null through inside an array.
        var rowIds = request.Rows?.OfType<string>() ?? [];
        return RenderRows(view, list.Reload(view, request.Session, rowIds));
    }

    private static Task SaveChoicesAsync(PageRequest request, ViewPreferences preferences, TimelineCatalog timelines)
    {
        var view = RequireView(request.Session, timelines);
        return preferences.SaveAsync(view, request.Session);
    }

    /// <summary>Tells the browser what has arrived since its session began, and the state of its cards.</summary>
    private static IResult Sync(SyncRequest request, TimelineCatalog timelines, IStatusStore store, ReadingList list)
    {
        var session = request.Session;
        var view = RequireView(session, timelines);
        var lastSequence = store.LastSequence;
        var arrivals = view.Query with { AckState = AckState.Unacked, Since = session.UpTo, UpTo = lastSequence };

        IReadOnlyList<StatusEntry> toNotify = [];
        if (request.NotifyLevel is { } level)
        {
            var notYetNotified = arrivals with { MinLevel = level, Since = request.NotifiedUpTo };
            toNotify = list.List(view, notYetNotified, MaxNoticesPerSync);
        }

        var reply = new SyncReply(
            Last: lastSequence,
            Arrived: list.Count(view, arrivals),
            Fresh: list.Count(view, arrivals with { MinLevel = session.Threshold }),
            States: store.FindAll(request.Keys).Select(ToCardState),
            Notices: toNotify.Select(store.Load).OfType<Status>().Select(ToNotice)
        );
        return Replies.Json(reply);
    }

    private static Task MarkAsync(MarkRequest mark, IStatusStore store, Acks acks)
    {
        if (mark.Acked == true)
        {
            return acks.AckUndoablyAsync(() => store.FindAll(mark.Keys));
        }

        if (mark.Acked == false)
        {
            return acks.UnackAsync(() => store.FindAll(mark.Keys));
        }

        return store.UpdateAsync(() => store.FindAll(mark.Keys), entry => WithStarAndPin(entry, mark));
    }

    /// <summary>Replies with the sequence numbers of what it acked, which the browser needs for undoing.</summary>
    private static async Task<IResult> MarkAllAsync(
        PageRequest request,
        TimelineCatalog timelines,
        ReadingList list,
        Acks acks
    )
    {
        var view = RequireView(request.Session, timelines);
        var entries = list.ListForMarkAll(view, request.Session).ToList();
        var acked = await acks.AckUndoablyAsync(() => entries);
        return Replies.Json(acked.Select(entry => entry.Sequence));
    }

    private static ReadingView RequireView(ReadingSession session, TimelineCatalog timelines) =>
        ReadingView.Find(timelines, session.View)
        ?? throw new RefusedException("This timeline has been deleted.", Refusal.NotFound);

    private static RazorComponentResult RenderRows(ReadingView view, ListPage page)
    {
        var parameters = new Dictionary<string, object?>
        {
            [nameof(StatusRows.View)] = view,
            [nameof(StatusRows.Page)] = page,
        };
        return new RazorComponentResult(typeof(StatusRows), parameters) { PreventStreamingRendering = true };
    }

    private static StatusEntry WithStarAndPin(StatusEntry entry, MarkRequest mark)
    {
        var starred = entry.WithStar(mark.Starred ?? entry.IsStarred);
        return starred with { Pin = mark.Pin ?? entry.Pin };
    }

    private static CardState ToCardState(StatusEntry entry) =>
        new(entry.Sequence, entry.IsAcked, entry.IsStarred, entry.Pin, entry.Level, RuleWording.ExplainLevel(entry));

    private static Notice ToNotice(Status status) =>
        new(status.Entry.Sequence, status.Entry.Author, Headline.Of(status));
}
