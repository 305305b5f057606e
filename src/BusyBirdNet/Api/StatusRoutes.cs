using System.Buffers;
using System.Text;
using BusyBirdNet.Access;
using BusyBirdNet.Cards;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Web;
using Microsoft.Extensions.ObjectPool;

namespace BusyBirdNet.Api;

/// <summary>Reading and posting statuses.</summary>
internal static class StatusRoutes
{
    private const int DefaultCount = 20;
    private const int ChunkBytes = 64 << 10;

    private static readonly ObjectPool<ArrayBufferWriter<byte>> Chunks = ObjectPool.Create<ArrayBufferWriter<byte>>();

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
        RightOfWay way
    )
    {
        way.NotePage();
        if (format is not ("json" or "html"))
        {
            throw new RefusedException(
                $"The format must be json, html, atom, jsonfeed or twtxt, not {Excerpt.Quote(format)}."
            );
        }

        var timeline = timelines.Require(name);
        var query = new QueryValues(context.Request);
        var state = query["ack_state"] switch
        {
            null or "" or "any" => AckState.Any,
            "acked" => AckState.Acked,
            "unacked" => AckState.Unacked,
            _ => throw query.Bad("ack_state", "any, acked or unacked"),
        };

        // A script's first round often sends an empty max_id. It is an id only if a status has it.
        var maxId = query["max_id"] is "" && store.Find(timeline.Id, "") is null ? null : query["max_id"];
        var sought = string.IsNullOrWhiteSpace(query["q"]) ? null : Query.Parse(query["q"]!);
        var page = store.Page(
            timeline.Id,
            state,
            maxId,
            query.Integer("min_level") ?? int.MinValue,
            query.Count("count") is > 0 and var count ? count : DefaultCount,
            sought is null ? null : (scope, most) => search.Find(sought, scope, most)
        );
        if (format == "html")
        {
            return StreamAsync(context, Replies.HtmlType, ("", "", ""), page, (entry, output) =>
                Encoding.UTF8.GetBytes(cards.Render(entry, timeline), output)
            );
        }

        var frame = query.Flag("only_statuses") ? ("[", ",", "]") : ("""{"error":null,"statuses":[""", ",", "]}");
        return StreamAsync(
            context,
            Replies.JsonType,
            frame,
            page.Select(store.Load).OfType<Status>(),
            (status, output) => status.WriteJson(output)
        );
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
        return Replies.Count(
            await intake.AddAsync(
                timeline,
                StatusJson.Read(await request.ReadBytesAsync(), "The body", limits, request.Charset())
            )
        );
    }

    // Nothing is sent before the first chunk is full, so a short reply can still become an error.
    private static async Task StreamAsync<T>(
        HttpContext context,
        string type,
        (string Open, string Between, string Close) frame,
        IEnumerable<T> items,
        Action<T, ArrayBufferWriter<byte>> write
    )
    {
        var response = context.Response;
        var chunk = Chunks.Get();
        chunk.ResetWrittenCount();
        var between = "";
        response.ContentType = type;
        Encoding.ASCII.GetBytes(frame.Open, chunk);
        foreach (var item in items)
        {
            Encoding.ASCII.GetBytes(between, chunk);
            between = frame.Between;
            write(item, chunk);
            if (chunk.WrittenCount >= ChunkBytes)
            {
                await response.Body.WriteAsync(chunk.WrittenMemory, context.RequestAborted);
                chunk.ResetWrittenCount();
            }
        }

        Encoding.ASCII.GetBytes(frame.Close, chunk);
        if (!response.HasStarted)
        {
            response.ContentLength = chunk.WrittenCount;
        }

        await response.Body.WriteAsync(chunk.WrittenMemory, context.RequestAborted);
        if (chunk.Capacity <= ChunkBytes)
        {
            Chunks.Return(chunk);
        }
    }

    private sealed class PageErrors : IErrorShape
    {
        public IResult Error(HttpContext context, int status, string message) =>
            context.Request.RouteValues["format"] switch
            {
                "html" => TypedResults.Text(
                    $"<div class=\"bb-error\" role=\"alert\">{HtmlBuilder.Escape(message)}</div>",
                    Replies.HtmlType,
                    statusCode: status
                ),
                "json" when new QueryValues(context.Request).Flag("only_statuses") => TypedResults.Text(
                    "[]",
                    Replies.JsonType,
                    statusCode: status
                ),
                _ => ErrorReplies.Plain(status, message),
            };
    }
}
