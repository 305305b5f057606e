using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Sources.Posts;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>Marks the links, mentions and tags of a text, which Bluesky leaves to its clients.</summary>
internal static partial class RichText
{
    private const int MaxTagLength = 64;

    /// <param name="resolve">Gives a handle's DID; a handle without one stays text.</param>
    public static async Task<JsonArray> FacetsAsync(string text, Func<string, Task<string?>> resolve)
    {
        var found = Links
            .InText(text)
            .Select(link => (link.Start, link.End, Kind: "link", Key: "uri", Value: text[link.Start..link.End]))
            .ToList();
        foreach (
            var word in SignedWord()
                .Matches(text)
                .Where(word => !found.Exists(link => word.Index < link.End && link.Start < word.Index + word.Length))
        )
        {
            var (name, isTag) = (word.Value[1..], word.Value[0] != '@');
            if (
                (
                    isTag
                        ? TextLength.Graphemes(name) <= MaxTagLength && name.Any(char.IsLetter)
                            ? name
                            : null
                        : await resolve(name.ToLowerInvariant())
                ) is
                { } value
            )
            {
                found.Add(
                    (word.Index, word.Index + word.Length, isTag ? "tag" : "mention", isTag ? "tag" : "did", value)
                );
            }
        }

        var bytes = TextOffsets.Utf8Bytes(text);
        return
        [
            .. found
                .OrderBy(facet => facet.Start)
                .Select(facet => new JsonObject
                {
                    ["index"] = new JsonObject
                    {
                        ["byteStart"] = bytes.ToOffset(facet.Start),
                        ["byteEnd"] = bytes.ToOffset(facet.End),
                    },
                    ["features"] = new JsonArray(
                        new JsonObject
                        {
                            ["$type"] = $"app.bsky.richtext.facet#{facet.Kind}",
                            [facet.Key] = facet.Value,
                        }
                    ),
                }),
        ];
    }

    [GeneratedRegex(
        @"(?<![^\s(])(@([A-Za-z0-9][A-Za-z0-9-]*\.)+[A-Za-z]([A-Za-z0-9-]*[A-Za-z0-9])?(?![\w@])|[#＃]\S*[^\s\p{P}])",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex SignedWord();
}
