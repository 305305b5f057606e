using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Api;

/// <summary>Reads the <c>ids</c> of a request's body: one status id, or an array of them.</summary>
internal static class StatusIds
{
    public static string[] Require(JsonElement body) =>
        Read(body) ?? throw new RefusedException("ids is required: a status id, or an array of them.");

    public static string[]? Read(JsonElement body)
    {
        var ids = body.Field("ids");
        if (ids.IsAbsent())
        {
            return null;
        }

        return ids.ValueKind == JsonValueKind.Array ? [.. ids.EnumerateArray().Select(ReadOne)] : [ReadOne(ids)];
    }

    private static string ReadOne(JsonElement id) =>
        id.AsId() ?? throw new RefusedException($"Each of ids must be a string or a number, not {id.Describe()}.");
}
