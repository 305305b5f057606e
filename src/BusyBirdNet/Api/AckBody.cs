using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Web;
using NodaTime;

namespace BusyBirdNet.Api;

/// <summary>What <c>ack.json</c> asks for.</summary>
/// <param name="Search">If given, only its matches are acked.</param>
internal sealed record AckBody(AckRequest Request, Query? Search)
{
    private static readonly string[] IdAndLevelKeys = ["ids", "max_id", "min_level"];
    private static readonly string[] FilterKeys = ["source", "before", "q"];
    private static readonly string[] Keys = [.. IdAndLevelKeys, .. FilterKeys];

    /// <param name="zone">The zone of a <c>before</c> that names none.</param>
    public static async Task<AckBody> ReadAsync(HttpRequest request, DateTimeZone zone)
    {
        var body = await request.ReadObjectAsync();

        // An empty request acks everything, so a slip such as "id" or "maxId" must not pass for one.
        RefuseMisspeltKeys(body);
        if (Keys.FirstOrDefault(request.Query.ContainsKey) is { } misplaced)
        {
            throw new RefusedException($"{misplaced} belongs in the JSON body, not in the address.");
        }

        var sourceId = ReadFilterText(body, "source");
        var searchText = ReadFilterText(body, "q");
        var ackRequest = new AckRequest(StatusIds.Read(body), ReadMaxId(body), ReadMinLevel(body))
        {
            Source = sourceId is null ? null : SourceHash.Of(sourceId),
            Before = ReadBefore(body, zone),
        };
        return new AckBody(ackRequest, searchText is null ? null : Query.ParseSearch(searchText));
    }

    // Other unknown keys are ignored.
    private static void RefuseMisspeltKeys(JsonElement body)
    {
        var unknownKeys = body.EnumerateObject().Select(member => member.Name).Except(Keys);
        foreach (var key in unknownKeys)
        {
            var meant = Spelling.Nearest(key, IdAndLevelKeys) ?? NearestFilterKey(key);
            if (meant is not null && body.Field(meant).ValueKind == JsonValueKind.Undefined)
            {
                throw new RefusedException($"Unknown parameter {Excerpt.Quote(key)}; did you mean {meant}?");
            }
        }
    }

    private static string? NearestFilterKey(string key)
    {
        if (key is "query" or "Q")
        {
            return "q";
        }

        // An unrelated word such as "force" is also near to "source", and must stay ignored.
        var candidates = FilterKeys.Where(known => key.StartsWith(known[..1], StringComparison.OrdinalIgnoreCase));
        return Spelling.Nearest(key, candidates);
    }

    // An empty text is refused: it is most likely a script's unset variable, and would ack everything.
    private static string? ReadFilterText(JsonElement body, string key)
    {
        var value = body.Field(key);
        if (value.IsAbsent())
        {
            return null;
        }

        var text = value.AsId();
        if (string.IsNullOrWhiteSpace(text))
        {
            throw new RefusedException($"{key} must be a text that is not empty, not {value.Describe()}.");
        }

        return text;
    }

    private static DateTimeOffset? ReadBefore(JsonElement body, DateTimeZone zone)
    {
        var before = body.Field("before");
        if (before.IsAbsent())
        {
            return null;
        }

        return StatusTime.Read(before, zone)
            ?? throw new RefusedException(
                $"before must be a time such as 2026-03-04 or 2026-03-04T17:38:12+09:00, not {before.Describe()}."
            );
    }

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
