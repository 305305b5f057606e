using System.Text;
using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Http;

/// <summary>Parses what a server sent.</summary>
internal static class FetchedJson
{
    /// <summary>Null if it is not one JSON value.</summary>
    /// <exception cref="SourceException">It is nested too deeply.</exception>
    public static JsonElement? Parse(string text, int maxDepth)
    {
        try
        {
            return Require(text, maxDepth, relaxed: false);
        }
        catch (RefusedException)
        {
            return null;
        }
    }

    /// <param name="relaxed">Allows comments and trailing commas.</param>
    /// <exception cref="RefusedException">It is not one JSON value.</exception>
    /// <exception cref="SourceException">It is nested too deeply.</exception>
    public static JsonElement Require(string text, int maxDepth, bool relaxed)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        try
        {
            using var document = JsonText.Parse(bytes, "The feed", relaxed, maxDepth);
            return document.RootElement.Clone();
        }
        catch (RefusedException) when (JsonText.IsTooDeep(bytes, maxDepth))
        {
            throw new SourceException(
                Limits.Passed($"The JSON is nested beyond a depth of {maxDepth}", nameof(Limits.JsonDepth)).Message
            );
        }
    }
}
