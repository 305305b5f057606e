using System.Text.Json;
using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Web;

namespace BusyBirdNet.Api;

/// <summary>Acking, unacking, starring, pinning and deleting by id.</summary>
internal static class StatusChangeRoutes
{
    private static readonly string[] AckKeys = ["ids", "max_id", "min_level"];

    public static void MapStatusChanges(this IEndpointRouteBuilder routes)
    {
        var timeline = routes.MapGroup("/timelines/{name}").RequireScope(Scope.Write);
        timeline.MapPost("/ack.json", AckAsync);
        timeline.MapPost("/unack.json", UnackAsync);
        timeline.MapPost("/delete.json", DeleteAsync);
        timeline.MapPost(
            "/star.json",
            (string name, HttpRequest request, AllowedTimelines timelines, IStatusStore store) =>
                ChangeAsync(timelines.Require(name), request, store, _ => entry => entry.WithStar(true))
        );
        timeline.MapPost(
            "/unstar.json",
            (string name, HttpRequest request, AllowedTimelines timelines, IStatusStore store) =>
                ChangeAsync(timelines.Require(name), request, store, _ => entry => entry.WithStar(false))
        );
        timeline.MapPost(
            "/pin.json",
            (string name, HttpRequest request, AllowedTimelines timelines, IStatusStore store) =>
                ChangeAsync(timelines.Require(name), request, store, Pin)
        );
        timeline.MapPost(
            "/unpin.json",
            (string name, HttpRequest request, AllowedTimelines timelines, IStatusStore store) =>
                ChangeAsync(timelines.Require(name), request, store, _ => entry => entry with { Pin = PinColor.None })
        );
    }

    private static async Task<IResult> AckAsync(string name, HttpRequest request, AllowedTimelines timelines, Acks acks)
    {
        var timeline = timelines.Require(name);
        var body = await request.ReadObjectAsync();

        // Unknown keys are ignored, but a slip such as "id" or "maxId" must not turn into "ack everything".
        foreach (var key in body.EnumerateObject().Select(member => member.Name).Except(AckKeys))
        {
            if (Spelling.Nearest(key, AckKeys) is { } meant && body.Field(meant).ValueKind == JsonValueKind.Undefined)
            {
                throw new RefusedException($"Unknown parameter {Excerpt.Quote(key)}; did you mean {meant}?");
            }
        }

        if (AckKeys.FirstOrDefault(request.Query.ContainsKey) is { } misplaced)
        {
            throw new RefusedException($"{misplaced} belongs in the JSON body, not in the address.");
        }

        var (maxId, minLevel) = (body.Field("max_id"), body.Field("min_level"));
        return Replies.Count(
            await acks.AckAsync(
                timeline,
                new AckRequest(
                    Ids(body),
                    maxId.IsAbsent()
                        ? null
                        : maxId.AsId()
                            ?? throw new RefusedException(
                                $"max_id must be a string or a number, not {maxId.Describe()}."
                            ),
                    minLevel.IsAbsent()
                        ? int.MinValue
                        : minLevel.WholeNumber()
                            ?? throw new RefusedException($"min_level must be an integer, not {minLevel.Describe()}.")
                )
            )
        );
    }

    private static async Task<IResult> UnackAsync(
        string name,
        HttpRequest request,
        AllowedTimelines timelines,
        IStatusStore store,
        Acks acks
    )
    {
        var timeline = timelines.Require(name);
        var ids = RequiredIds(await request.ReadObjectAsync());
        return Replies.Count(await acks.UnackAsync(() => store.FindAll(timeline.Id, ids)));
    }

    private static async Task<IResult> DeleteAsync(
        string name,
        HttpRequest request,
        AllowedTimelines timelines,
        IStatusStore store
    ) =>
        Replies.Count(
            await store.DeleteAsync(timelines.Require(name).Id, RequiredIds(await request.ReadObjectAsync()))
        );

    private static async Task<IResult> ChangeAsync(
        Timeline timeline,
        HttpRequest request,
        IStatusStore store,
        Func<JsonElement, Func<StatusEntry, StatusEntry>> change
    )
    {
        var body = await request.ReadObjectAsync();
        var ids = RequiredIds(body);
        return Replies.Count((await store.UpdateAsync(() => store.FindAll(timeline.Id, ids), change(body))).Count);
    }

    private static Func<StatusEntry, StatusEntry> Pin(JsonElement body) =>
        Pins.Parse(body.Field("color")) is { } color and not PinColor.None
            ? entry => entry with { Pin = color }
            : throw new RefusedException($"color must be {Pins.Expected}.");

    private static string[] RequiredIds(JsonElement body) =>
        Ids(body) ?? throw new RefusedException("ids is required: a status id, or an array of them.");

    private static string[]? Ids(JsonElement body) =>
        body.Field("ids") switch
        {
            var ids when ids.IsAbsent() => null,
            { ValueKind: JsonValueKind.Array } ids => [.. ids.EnumerateArray().Select(Id)],
            var id => [Id(id)],
        };

    private static string Id(JsonElement id) =>
        id.AsId() ?? throw new RefusedException($"Each of ids must be a string or a number, not {id.Describe()}.");
}
