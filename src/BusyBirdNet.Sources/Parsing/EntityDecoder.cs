using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using AngleSharp.Html;

namespace BusyBirdNet.Sources.Parsing;

/// <summary>Resolves XML's references, HTML's, and those that one document declares. Any other <c>&amp;</c> is text.</summary>
internal sealed partial class EntityDecoder
{
    private const int MaxValueLength = 4096;

    private readonly Dictionary<string, string> declared = [];

    // All that a document's own entities may add to it, however they are nested or repeated.
    private int budget = 1_000_000;

    /// <summary>Takes in an <c>ENTITY</c> declaration. An external one is never fetched, and stands for nothing.</summary>
    public void Declare(string declaration)
    {
        if (
            Declaration().Match(declaration) is { Success: true, Groups: var parts }
            && parts["name"].Value is not ("amp" or "lt" or "gt" or "quot" or "apos")
        )
        {
            declared.TryAdd(
                parts["name"].Value,
                Decode(parts["value"].Value) is { Length: <= MaxValueLength } value ? value : ""
            );
        }
    }

    public string Decode(ReadOnlySpan<char> text) =>
        text.Contains('&') ? Replace(text, ownOnly: false) : text.ToString();

    /// <summary>Resolves only the document's own entities, in text that an HTML parser will read.</summary>
    public string Expand(ReadOnlySpan<char> text) =>
        declared.Count > 0 ? Replace(text, ownOnly: true) : text.ToString();

    private static string Character(ReadOnlySpan<char> number)
    {
        var hex = number[0] is 'x' or 'X';
        _ = int.TryParse(
            number[(hex ? 1 : 0)..],
            hex ? NumberStyles.AllowHexSpecifier : NumberStyles.None,
            CultureInfo.InvariantCulture,
            out var code
        );
        return code switch
        {
            '\t' or '\n' => ((char)code).ToString(),
            < ' ' or 0x7F or 0xFFFE or 0xFFFF or > 0x10FFFF => "",
            >= 0x80 and <= 0x9F => Charsets.AsWestern((byte)code).ToString(),

            // Some programs write an emoji as its two UTF-16 halves, which join up again here.
            <= 0xFFFF => ((char)code).ToString(),
            _ => char.ConvertFromUtf32(code),
        };
    }

    private string Replace(ReadOnlySpan<char> text, bool ownOnly)
    {
        var (replaced, done) = (new StringBuilder(text.Length), 0);
        foreach (var match in Reference().EnumerateMatches(text))
        {
            var name = text.Slice(match.Index + 1, match.Length - 2);
            if ((ownOnly ? Own(name.ToString()) : Resolve(name)) is { } value)
            {
                replaced.Append(text[done..match.Index]).Append(value);
                done = match.Index + match.Length;
            }
        }

        return replaced.Append(text[done..]).ToString();
    }

    private string? Resolve(ReadOnlySpan<char> name) =>
        name switch
        {
            "lt" => "<",
            "gt" => ">",
            "amp" => "&",
            "quot" => "\"",
            ['#', .. var number] => Character(number),
            _ => Own(name.ToString()) ?? HtmlEntityProvider.Resolver.GetSymbol($"{name};"),
        };

    private string? Own(string name)
    {
        if (!declared.TryGetValue(name, out var value))
        {
            return null;
        }

        budget = Math.Max(-1, budget - value.Length);
        return budget < 0 ? "" : value;
    }

    [GeneratedRegex(@"&(#[0-9]{1,8}|#[xX][0-9A-Fa-f]{1,8}|[A-Za-z_][\w.-]{0,40});", RegexOptions.ExplicitCapture)]
    private static partial Regex Reference();

    [GeneratedRegex(
        """^<!ENTITY\s+(?<name>[\w.-]+)\s+("(?<value>[^"]*)"|'(?<value>[^']*)'|SYSTEM|PUBLIC)""",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Declaration();
}
