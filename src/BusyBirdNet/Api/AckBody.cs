using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Web;

namespace BusyBirdNet.Api;

/// <summary>Reads the bodies of <c>ack.json</c> and of the routes that take <c>ids</c>.</summary>
internal static class AckBody
{
    private static readonly string[] Keys = ["ids", "max_id", "min_level"];

    public static async Task<AckRequest> ReadAsync(HttpRequest request)
    {
        var body = await request.ReadObjectAsync();

        // An empty request acks everything, so a slip such as "id" or "maxId" must not pass for one.
        RefuseMisspeltKeys(body);
        if (Keys.FirstOrDefault(request.Query.ContainsKey) is { } misplaced)
        {
            throw new RefusedException($"{misplaced} belongs in the JSON body, not in the address.");
        }

        return new AckRequest(ReadIds(body), ReadMaxId(body), ReadMinLevel(body));
    }

    public static string[] RequireIds(JsonElement body) =>
        ReadIds(body) ?? throw new RefusedException("ids is required: a status id, or an array of them.");

    // Other unknown keys are ignored.
    private static void RefuseMisspeltKeys(JsonElement body)
    {
        var unknownKeys = body.EnumerateObject().Select(member => member.Name).Except(Keys);
        foreach (var key in unknownKeys)
        {
            var meant = Spelling.Nearest(key, Keys);
            if (meant is not null && body.Field(meant).ValueKind == JsonValueKind.Undefined)
            {
                throw new RefusedException($"Unknown parameter {Excerpt.Quote(key)}; did you mean {meant}?");
            }
        }
    }

    private static string[]? ReadIds(JsonElement body)
    {
        var ids = body.Field("ids");
        if (ids.IsAbsent())
        {
            return null;
        }

        return ids.ValueKind == JsonValueKind.Array ? [.. ids.EnumerateArray().Select(ReadId)] : [ReadId(ids)];
    }

    private static string ReadId(JsonElement id) =>
        id.AsId() ?? throw new RefusedException($"Each of ids must be a string or a number, not {id.Describe()}.");

    private static string? ReadMaxId(JsonElement body)
    {
        var maxId = body.Field("max_id");
        if (maxId.IsAbsent())
        {
            return null;
        }

        return maxId.AsId()
            ?? throw new RefusedException($"max_id must be a string or a number, not {maxId.Describe()}.");
    }

    private static int ReadMinLevel(JsonElement body)
    {
        var minLevel = body.Field("min_level");
        if (minLevel.IsAbsent())
        {
            return int.MinValue;
        }

        return minLevel.WholeNumber()
            ?? throw new RefusedException($"min_level must be an integer, not {minLevel.Describe()}.");
    }
}
