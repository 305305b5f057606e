using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using AngleSharp.Html;

namespace BusyBirdNet.Sources.Parsing;

/// <summary>
/// Resolves XML's character references, HTML's, and the entities that one document declares. Any other
/// <c>&amp;</c> is text.
/// </summary>
internal sealed partial class EntityDecoder
{
    private const int MaxValueLength = 4096;

    // All that a document's declared entities may add to it, however they are nested or repeated.
    private const int MaxExpandedLength = 1_000_000;

    private const string DecimalReference = "#[0-9]{1,8}";
    private const string HexReference = "#[xX][0-9A-Fa-f]{1,8}";
    private const string NamedReference = @"[A-Za-z_][\w.-]{0,40}";

    private readonly Dictionary<string, string> declared = [];
    private int expansionBudget = MaxExpandedLength;

    /// <summary>Takes in an <c>ENTITY</c> declaration. An external entity is never fetched, and is empty.</summary>
    public void Declare(string declaration)
    {
        var match = Declaration().Match(declaration);
        var name = match.Groups["name"].Value;
        if (!match.Success || name is "amp" or "lt" or "gt" or "quot" or "apos")
        {
            return;
        }

        var value = Decode(match.Groups["value"].Value);
        declared.TryAdd(name, value.Length <= MaxValueLength ? value : "");
    }

    public string Decode(ReadOnlySpan<char> text) =>
        text.Contains('&') ? ReplaceReferences(text, declaredOnly: false) : text.ToString();

    /// <summary>Resolves only the declared entities, for text that an HTML parser will read.</summary>
    public string ExpandDeclared(ReadOnlySpan<char> text) =>
        declared.Count > 0 ? ReplaceReferences(text, declaredOnly: true) : text.ToString();

    /// <param name="number">What follows the <c>#</c>.</param>
    private static string ResolveNumber(ReadOnlySpan<char> number)
    {
        var isHex = number[0] is 'x' or 'X';
        var digits = isHex ? number[1..] : number;
        var style = isHex ? NumberStyles.AllowHexSpecifier : NumberStyles.None;
        if (!int.TryParse(digits, style, CultureInfo.InvariantCulture, out var code))
        {
            return "";
        }

        return code switch
        {
            '\t' or '\n' => ((char)code).ToString(),

            // Control characters, and numbers that are not characters.
            < ' ' or 0x7F or 0xFFFE or 0xFFFF or > 0x10FFFF => "",

            // As in HTML, these stand for the bytes of Windows-1252.
            >= 0x80 and <= 0x9F => Charsets.FromWindows1252((byte)code).ToString(),

            // Some programs write an emoji as its two UTF-16 halves, which join up again here.
            <= 0xFFFF => ((char)code).ToString(),
            _ => char.ConvertFromUtf32(code),
        };
    }

    private string ReplaceReferences(ReadOnlySpan<char> text, bool declaredOnly)
    {
        var result = new StringBuilder(text.Length);
        var copiedTo = 0;
        foreach (var match in Reference().EnumerateMatches(text))
        {
            var name = text.Slice(match.Index, match.Length)[1..^1];
            var value = declaredOnly ? ResolveDeclared(name.ToString()) : Resolve(name);
            if (value is not null)
            {
                result.Append(text[copiedTo..match.Index]).Append(value);
                copiedTo = match.Index + match.Length;
            }
        }

        return result.Append(text[copiedTo..]).ToString();
    }

    private string? Resolve(ReadOnlySpan<char> name) =>
        name switch
        {
            "lt" => "<",
            "gt" => ">",
            "amp" => "&",
            "quot" => "\"",
            ['#', .. var number] => ResolveNumber(number),
            _ => ResolveDeclared(name.ToString()) ?? HtmlEntityProvider.Resolver.GetSymbol($"{name};"),
        };

    private string? ResolveDeclared(string name)
    {
        if (!declared.TryGetValue(name, out var value))
        {
            return null;
        }

        // The budget stops at -1, so that it cannot overflow.
        expansionBudget = Math.Max(-1, expansionBudget - value.Length);
        return expansionBudget < 0 ? "" : value;
    }

    [GeneratedRegex($"&({DecimalReference}|{HexReference}|{NamedReference});", RegexOptions.ExplicitCapture)]
    private static partial Regex Reference();

    [GeneratedRegex(
        """^<!ENTITY\s+(?<name>[\w.-]+)\s+("(?<value>[^"]*)"|'(?<value>[^']*)'|SYSTEM|PUBLIC)""",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Declaration();
}
