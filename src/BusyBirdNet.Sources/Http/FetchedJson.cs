using System.Text;
using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Http;

/// <summary>Parses what a server sent.</summary>
internal static class FetchedJson
{
    /// <summary>Null if it is not one JSON value.</summary>
    /// <param name="relaxed">Allows comments and trailing commas.</param>
    /// <param name="onInvalid">Told why it is not.</param>
    /// <exception cref="SourceException">It is nested too deeply.</exception>
    public static JsonElement? Parse(string text, int maxDepth, bool relaxed = false, Action<RefusedException>? onInvalid = null)
    {
        try
        {
            using var document = JsonText.Parse(Encoding.UTF8.GetBytes(text), "The feed", relaxed, maxDepth);
            return document.RootElement.Clone();
        }
        catch (RefusedException refusal) when (JsonText.IsTooDeep(refusal))
        {
            throw new SourceException(Limits.Passed($"The JSON is nested beyond a depth of {maxDepth}", nameof(Limits.JsonDepth)).Message);
        }
        catch (RefusedException refusal)
        {
            onInvalid?.Invoke(refusal);
            return null;
        }
    }
}
