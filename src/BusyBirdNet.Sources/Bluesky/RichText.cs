using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>Marks the links, mentions and tags of a text, which Bluesky leaves to its clients.</summary>
internal static partial class RichText
{
    private const int MaxTagLength = 64;
    private const int MaxTagBytes = 640;

    private const string AfterSpaceOrBracket = @"(?<![^\s(])";

    // A handle is a domain name whose last label starts with a letter.
    private const string Mention = @"@([A-Za-z0-9][A-Za-z0-9-]*\.)+[A-Za-z]([A-Za-z0-9-]*[A-Za-z0-9])?(?![\w@])";

    // A tag runs to the next space, even one without width, less any punctuation at its end. The keycap emoji also
    // starts with a number sign.
    private const string Spaces = @"\s\u00AD\u2060\u200B-\u200D";
    private const string Tag = $@"[#＃](?![\uFE0F\u20E3])[^{Spaces}]*[^{Spaces}\p{{P}}]";

    // A stock's symbol, such as $ACME.
    private const string Cashtag = @"\$[A-Za-z][A-Za-z0-9]{0,4}(?![^\s.,;:!?)""'’])";

    /// <param name="resolveHandle">Gives a handle's DID. A handle without one stays plain text.</param>
    public static async Task<JsonArray> BuildFacetsAsync(string text, Func<string, Task<string?>> resolveHandle)
    {
        var facets = TextLinks
            .Find(text)
            .ConvertAll(link => new Facet(link.Start, link.End, "link", "uri", link.Address));
        foreach (Match word in MentionOrTag().Matches(text))
        {
            var start = word.Index;
            var end = word.Index + word.Length;
            var overlapsAnother = facets.Exists(facet => start < facet.End && facet.Start < end);
            if (overlapsAnother)
            {
                continue;
            }

            var name = word.Value[1..];
            if (word.Value.StartsWith('@'))
            {
                if (await resolveHandle(name.ToLowerInvariant()) is { } did)
                {
                    facets.Add(new Facet(start, end, "mention", "did", did));
                }
            }
            else if (word.Value.StartsWith('$'))
            {
                facets.Add(new Facet(start, end, "tag", "tag", word.Value.ToUpperInvariant()));
            }
            else if (IsValidTag(name))
            {
                facets.Add(new Facet(start, end, "tag", "tag", name));
            }
        }

        var offsets = TextOffsets.Utf8Bytes(text);
        return [.. facets.OrderBy(facet => facet.Start).Select(facet => ToJson(facet, offsets))];
    }

    private static bool IsValidTag(string name)
    {
        var isNumber = name.All(character => char.IsAsciiDigit(character) || char.IsPunctuation(character));
        return !isNumber && Graphemes.Count(name) <= MaxTagLength && Encoding.UTF8.GetByteCount(name) <= MaxTagBytes;
    }

    private static JsonObject ToJson(Facet facet, TextOffsets offsets)
    {
        var index = new JsonObject
        {
            ["byteStart"] = offsets.ToOffset(facet.Start),
            ["byteEnd"] = offsets.ToOffset(facet.End),
        };
        var feature = new JsonObject
        {
            ["$type"] = $"app.bsky.richtext.facet#{facet.Type}",
            [facet.ValueName] = facet.Value,
        };
        return new JsonObject { ["index"] = index, ["features"] = new JsonArray(feature) };
    }

    [GeneratedRegex($"{AfterSpaceOrBracket}({Mention}|{Tag}|{Cashtag})", RegexOptions.ExplicitCapture)]
    private static partial Regex MentionOrTag();

    /// <summary>A marked range of the text, in string indices.</summary>
    /// <param name="ValueName">The JSON property that holds <paramref name="Value"/> in this type of facet.</param>
    private sealed record Facet(int Start, int End, string Type, string ValueName, string Value);
}
