using System.Text;
using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Http;

/// <summary>Parses JSON that a server sent.</summary>
internal static class FetchedJson
{
    /// <summary>Returns null if the text is not one JSON value.</summary>
    /// <exception cref="SourceException">The JSON is nested too deeply.</exception>
    public static JsonElement? ParseOrNull(string text, int maxDepth)
    {
        try
        {
            return Parse(text, maxDepth, relaxed: false);
        }
        catch (RefusedException)
        {
            return null;
        }
    }

    /// <param name="relaxed">Allows comments and trailing commas.</param>
    /// <exception cref="RefusedException">The text is not one JSON value.</exception>
    /// <exception cref="SourceException">The JSON is nested too deeply.</exception>
    public static JsonElement Parse(string text, int maxDepth, bool relaxed)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        try
        {
            using var document = JsonText.Parse(bytes, "The feed", relaxed, maxDepth);
            return document.RootElement.Clone();
        }
        catch (RefusedException) when (JsonText.IsTooDeep(bytes, maxDepth))
        {
            var refusal = Limits.Passed($"The JSON is nested beyond a depth of {maxDepth}", nameof(Limits.JsonDepth));
            throw new SourceException(refusal.Message);
        }
    }
}
