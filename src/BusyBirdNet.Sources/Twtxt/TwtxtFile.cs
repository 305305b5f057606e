using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Twtxt;

/// <summary>A twtxt file's metadata and posts.</summary>
/// <param name="Twts">Newest first, whatever the file's order.</param>
internal sealed partial record TwtxtFile(ILookup<string, string> Metadata, IReadOnlyList<Twt> Twts)
{
    /// <summary>The address that its twt hashes are made from, if it gives one.</summary>
    public string? Url => Metadata["url"].FirstOrDefault();

    /// <summary>The name of the file with older posts.</summary>
    public string? Archive =>
        Metadata["prev"].FirstOrDefault()?.Split(' ', 2, StringSplitOptions.TrimEntries) is [_, var name] ? name : null;

    /// <summary>The addresses that it gives for itself, less those that name a home page or were left from a template.</summary>
    public IEnumerable<string> PlausibleUrls =>
        Metadata["url"]
            .Where(url =>
                WebAddress.Parse(url) is { AbsolutePath: not [.., '/'], Host: not ("example.com" or "example.org") }
            );

    public static string Decode(FetchResponse fetched) => Decode(fetched.Body, fetched.Charset);

    /// <summary>A stray carriage return stays in its post. It ends a line only before another, or in a file that has no other line ends.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes, string? charset) =>
        Charsets.Decode(bytes, charset, loneReturn: '\r') is var text && text.Contains('\n')
            ? LineEndingReturn().Replace(text, "\n")
            : text.Replace('\r', '\n');

    /// <summary>Whether the first lines are those of a twtxt file. A feed may quote one, but starts otherwise.</summary>
    public static bool Resembles(string text) =>
        text.AsSpan().TrimStart() is not ['<' or '{' or '[', ..]
        && Parse(text[..Math.Min(text.Length, 64 * 1024)]) is var file
        && (file.Twts.Count > 0 || file.Metadata.Contains("nick"));

    /// <param name="text">With <c>\n</c> for line ends. U+2028 is a break within a post.</param>
    public static TwtxtFile Parse(string text)
    {
        var lines = text.Split('\n').ToLookup(line => line.AsSpan().TrimStart().StartsWith('#'));
        return new TwtxtFile(
            lines[true]
                .Select(line => Field().Match(line))
                .Where(field => field.Success)
                .ToLookup(
                    field => field.Groups["key"].Value,
                    field => field.Groups["value"].Value.Trim(),
                    StringComparer.OrdinalIgnoreCase
                ),
            [.. lines[false].Select(Twt.Parse).OfType<Twt>().Reverse().OrderByDescending(twt => twt.Time)]
        );
    }

    [GeneratedRegex(@"(?<!\r)\r+(\n|\z|(?=# |[0-9]{4}-[0-9]{2}-[0-9]{2}T))")]
    private static partial Regex LineEndingReturn();

    [GeneratedRegex(@"^\s*#+\s*(?<key>[\w-]+)\s*=\s*(?<value>\S.*)$", RegexOptions.ExplicitCapture)]
    private static partial Regex Field();
}
