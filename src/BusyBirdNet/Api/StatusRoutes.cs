using System.Text;
using BusyBirdNet.Access;
using BusyBirdNet.Cards;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Web;

namespace BusyBirdNet.Api;

/// <summary>Reading and posting statuses.</summary>
internal static class StatusRoutes
{
    private const int DefaultCount = 20;

    private static readonly ListReply HtmlCards = new(Replies.HtmlType, "", "", "");
    private static readonly ListReply JsonArray = new(Replies.JsonType, "[", ",", "]");
    private static readonly ListReply JsonEnvelope = new(Replies.JsonType, """{"error":null,"statuses":[""", ",", "]}");

    public static void MapStatuses(this IEndpointRouteBuilder routes)
    {
        routes
            .MapMethods("/timelines/{name}/statuses.{format}", ["GET", "HEAD"], GetAsync)
            .WithMetadata(new PageErrors())
            .RequireScope(Scope.Read);
        routes.MapPost("/timelines/{name}/statuses.json", PostAsync).RequireScope(Scope.Write);
    }

    private static Task GetAsync(
        string name,
        string format,
        HttpContext context,
        AllowedTimelines timelines,
        IStatusStore store,
        Search search,
        CardRenderer cards,
        RightOfWay rightOfWay
    )
    {
        rightOfWay.NotePage();
        if (format is not ("json" or "html"))
        {
            // The other three have routes of their own.
            throw new RefusedException(
                $"The format must be json, html, atom, jsonfeed or twtxt, not {Excerpt.Quote(format)}."
            );
        }

        var timeline = timelines.Require(name);
        var query = new QueryValues(context.Request);
        var entries = FindPage(timeline, query, store, search);
        if (format == "html")
        {
            return HtmlCards.WriteAsync(context, entries, (entry, output) =>
                Encoding.UTF8.GetBytes(cards.Render(entry, timeline), output)
            );
        }

        var reply = query.Flag("only_statuses") ? JsonArray : JsonEnvelope;
        var statuses = entries.Select(store.Load).OfType<Status>();
        return reply.WriteAsync(context, statuses, (status, output) => status.WriteJson(output));
    }

    private static async Task<IResult> PostAsync(
        string name,
        HttpRequest request,
        AllowedTimelines timelines,
        Intake intake,
        Limits limits
    )
    {
        var timeline = timelines.Require(name);
        var body = await request.ReadBytesAsync();
        var statuses = StatusJson.Read(body, "The body", limits, request.Charset());
        return Replies.Count(await intake.AddAsync(timeline, statuses));
    }

    private static IEnumerable<StatusEntry> FindPage(
        Timeline timeline,
        QueryValues query,
        IStatusStore store,
        Search search
    )
    {
        var ackState = ReadAckState(query);
        var maxId = query["max_id"];

        // A script's first round often sends an empty max_id. It is an id only if a status has it.
        if (maxId == "" && store.Find(timeline.Id, "") is null)
        {
            maxId = null;
        }

        var searchText = query["q"];
        var searchQuery = string.IsNullOrWhiteSpace(searchText) ? null : Query.ParseSearch(searchText);
        var minLevel = query.Integer("min_level") ?? int.MinValue;
        var count = query.PageSize(DefaultCount);
        var sourceId = query["source"];
        long? source = string.IsNullOrEmpty(sourceId) ? null : SourceHash.Of(sourceId);

        IReadOnlyList<StatusEntry> List(StatusQuery scope, int maxCount)
        {
            scope = scope with { Source = source };
            return searchQuery is null ? store.List(scope, maxCount) : search.Find(searchQuery, scope, maxCount);
        }

        return store.Page(timeline.Id, ackState, maxId, minLevel, count, List);
    }

    private static AckState ReadAckState(QueryValues query) =>
        query["ack_state"] switch
        {
            null or "" or "any" => AckState.Any,
            "acked" => AckState.Acked,
            "unacked" => AckState.Unacked,
            _ => throw query.Invalid("ack_state", "any, acked or unacked"),
        };

    /// <summary>BusyBird's API writes an error in the format that was asked for.</summary>
    private sealed class PageErrors : IErrorShape
    {
        public IResult Error(HttpContext context, int status, string message)
        {
            var format = context.Request.RouteValues["format"];
            if (format is "html")
            {
                var html = $"<div class=\"bb-error\" role=\"alert\">{HtmlBuilder.Escape(message)}</div>";
                return TypedResults.Text(html, Replies.HtmlType, statusCode: status);
            }

            if (format is "json" && new QueryValues(context.Request).Flag("only_statuses"))
            {
                return TypedResults.Text("[]", Replies.JsonType, statusCode: status);
            }

            return ErrorReplies.Plain(status, message);
        }
    }
}
