using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Reading;
using BusyBirdNet.Web;

namespace BusyBirdNet.Dashboard.Offline;

/// <summary>What a browser asks for to keep items for reading offline.</summary>
internal static class OfflineRoutes
{
    private const int MaxItemsPerRequest = 100;
    private const int MaxStorySize = 200;
    private const int MaxReplyCharacters = 1 << 20;

    public static IServiceCollection AddOffline(this IServiceCollection services) =>
        services.AddSingleton<DashboardBuild>().AddSingleton<OfflineSelection>().AddSingleton<OfflinePlanner>();

    public static void MapOffline(this IEndpointRouteBuilder group)
    {
        group.MapPost("/offline/plan", (OfflinePlanner planner) => Replies.Json(planner.Plan()));
        group.MapPost("/offline/rows", RenderRows);
    }

    /// <summary>Renders the items in order until the reply is large. The browser asks again for the rest.</summary>
    private static IResult RenderRows(
        OfflineRowsRequest request,
        IStatusStore store,
        TimelineCatalog timelines,
        RowRenderer renderer
    )
    {
        // The serialiser lets a null through inside an array.
        var items = request.Items.OfType<OfflineRowRequest>().ToList();
        if (items.Count > MaxItemsPerRequest || items.Exists(item => item.Also.Length > MaxStorySize))
        {
            throw new RefusedException(
                $"Ask for at most {MaxItemsPerRequest} items at a time, each with at most {MaxStorySize} others."
            );
        }

        var view = ReadingView.All(timelines);
        var renderHeadline = renderer.CreatePageRenderer(view, RowStyle.Headline);
        var renderCard = renderer.CreatePageRenderer(view, RowStyle.Card);
        var renderArticle = renderer.CreatePageRenderer(view, RowStyle.Article);

        OfflineRows Render(OfflineRowRequest item)
        {
            if (store.Find(item.Key) is not { } entry)
            {
                return new OfflineRows(Headline: "", Card: "", Article: "");
            }

            var row = new Row(entry) { Also = [.. store.FindAll(item.Also)] };
            return new OfflineRows(renderHeadline(row), renderCard(row), renderArticle(row));
        }

        var rendered = new List<OfflineRows>();
        var characters = 0;
        foreach (var rows in items.Select(Render))
        {
            rendered.Add(rows);
            characters += rows.Headline.Length + rows.Card.Length + rows.Article.Length;
            if (characters > MaxReplyCharacters)
            {
                break;
            }
        }

        return Replies.Json(rendered);
    }
}
