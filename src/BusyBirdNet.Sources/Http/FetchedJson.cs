using System.Text;
using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Sources.Http;

/// <summary>Parses what a server sent by the rules for what is posted.</summary>
internal static class FetchedJson
{
    /// <summary>Null if it is not one JSON value.</summary>
    /// <exception cref="SourceException">It is nested too deeply.</exception>
    public static JsonElement? Parse(string text, int maxDepth)
    {
        try
        {
            // As the only member of a list it is read whole, whatever it is. Its size was checked as it arrived.
            var limits = new Limits { JsonDepth = maxDepth, StatusMiB = int.MaxValue, StatusesPerRequest = 1 };
            return StatusJson.Read(Encoding.UTF8.GetBytes($"[{text.AsSpan().TrimStart('\uFEFF')}]"), "The answer", limits).Select(value => (JsonElement?)value.Clone()).FirstOrDefault();
        }
        catch (RefusedException refusal)
        {
            return refusal.Message.Contains(nameof(Limits.JsonDepth), StringComparison.Ordinal)
                ? throw new SourceException(Limits.Passed($"The JSON is nested beyond a depth of {maxDepth}", nameof(Limits.JsonDepth)).Message)
                : null;
        }
    }
}
