using System.Text.Json.Serialization;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Stories;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Today;
using BusyBirdNet.Web;
using Microsoft.AspNetCore.Http.HttpResults;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>
/// What the reader's script asks for. These are plain requests and not calls into the Blazor circuit, so that reading
/// and acking outlive a lost connection. They serve the dashboard alone, and change with it.
/// </summary>
internal static class ReadingRoutes
{
    public static void MapReading(this IEndpointRouteBuilder group)
    {
        group.MapPost("/page", GetPage);
        group.MapPost("/unfold", Unfold);
        group.MapPost("/again", ReloadRows);
        group.MapPost("/article", GetArticle);
        group.MapPost("/choices", SaveChoicesAsync);
        group.MapPost("/ping", () => Replies.Done);
        group.MapPost("/sync", SyncAsync);
        group.MapPost("/pick-again", PickAgain);
        group.MapMarking();
        group.MapVerdicts();
        group.MapFetchArticle();
    }

    public static IServiceCollection AddReadingJson(this IServiceCollection services) =>
        services.ConfigureHttpJsonOptions(json =>
        {
            json.SerializerOptions.RespectRequiredConstructorParameters = true;
            json.SerializerOptions.RespectNullableAnnotations = true;
            json.SerializerOptions.Converters.Add(new JsonStringEnumConverter(allowIntegerValues: false));
        });

    private static RazorComponentResult GetPage(PageRequest request, ListPages pages, TimelineCatalog timelines)
    {
        var view = request.Session.RequireView(timelines);
        return RenderRows(view, pages.Get(view, request.Session, request.Range), request.Session.RowStyle);
    }

    private static RazorComponentResult Unfold(PageRequest request, ReadingList list, TimelineCatalog timelines)
    {
        var view = request.Session.RequireView(timelines);
        return RenderRows(view, list.Unfold(view, request.Session, request.Range ?? ""), request.Session.RowStyle);
    }

    private static RazorComponentResult ReloadRows(PageRequest request, ReadingList list, TimelineCatalog timelines) =>
        RenderNamedRows(request, list, timelines, request.Session.RowStyle);

    private static RazorComponentResult GetArticle(PageRequest request, ReadingList list, TimelineCatalog timelines) =>
        RenderNamedRows(request, list, timelines, RowStyle.Article);

    private static RazorComponentResult RenderNamedRows(
        PageRequest request,
        ReadingList list,
        TimelineCatalog timelines,
        RowStyle style
    )
    {
        var view = request.Session.RequireView(timelines);

        // The serialiser lets a null through inside an array.
        var rowIds = request.Rows?.OfType<string>() ?? [];
        return RenderRows(view, list.Reload(view, request.Session, rowIds), style);
    }

    private static Task SaveChoicesAsync(PageRequest request, ViewPreferences preferences, TimelineCatalog timelines)
    {
        var view = request.Session.RequireView(timelines);
        return preferences.SaveAsync(view, request.Session);
    }

    /// <summary>Tells the browser what has arrived since its session began, and the state of its cards.</summary>
    private static async Task<IResult> SyncAsync(
        SyncRequest request,
        TimelineCatalog timelines,
        IStatusStore store,
        ReadingList list,
        ViewPreferences preferences,
        Notices notices,
        SameNews sameNews,
        CancellationToken cancellation
    )
    {
        var session = request.Session;
        var view = session.RequireView(timelines);

        // History gains statuses by reading, and not by arrival. One item's page gains none.
        var lastSequence = view.IsHistory || view.ItemKey is not null ? session.UpTo : store.LastSequence;
        var arrivals = view.Query with { AckState = AckState.Unacked, Since = session.UpTo, UpTo = lastSequence };
        List<Notice> toNotify = [];
        if (request.NotifyLevel is { } level)
        {
            var notYetNotified = arrivals with { MinLevel = level, Since = request.NotifiedUpTo };
            toNotify = await notices.FindAsync(view, notYetNotified, cancellation);
        }

        var reply = new SyncReply(
            Last: lastSequence,
            MatchedUpTo: sameNews.CatchUpIfQuick(),
            Arrived: list.Count(view, arrivals),
            Fresh: view.IsToday ? 0 : list.Count(view, arrivals with { MinLevel = session.Threshold }),
            States: store.FindAll(request.Keys).Select(CardState.Of),
            Notices: toNotify,
            Headlines: session.LayoutChosen ? session.Headlines : preferences.DefaultsToHeadlines(view)
        );
        return Replies.Json(reply);
    }

    private static IResult PickAgain(PageRequest request, TimelineCatalog timelines, TodayPlanner today)
    {
        var view = request.Session.RequireView(timelines);
        today.PlanAfresh(view.Timelines, view.TodayMinutes ?? TodayPlan.DefaultMinutes);
        return Replies.Done;
    }

    private static RazorComponentResult RenderRows(ReadingView view, ListPage page, RowStyle style)
    {
        var parameters = new Dictionary<string, object?>
        {
            [nameof(StatusRows.View)] = view,
            [nameof(StatusRows.Page)] = page,
            [nameof(StatusRows.Style)] = style,
        };
        return new RazorComponentResult(typeof(StatusRows), parameters) { PreventStreamingRendering = true };
    }
}
