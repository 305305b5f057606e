using System.Text.RegularExpressions;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>
/// Counts graphemes as Bluesky does. Consonants that a virama joins are one grapheme in many Indic scripts (Unicode's
/// rule GB9c), where .NET still counts each.
/// </summary>
internal static partial class Graphemes
{
    private const string Devanagari = @"\u0915-\u0939\u0958-\u095F\u0978-\u097F";
    private const string Bengali = @"\u0995-\u09B9\u09DC-\u09DF\u09F0\u09F1";
    private const string Gujarati = @"\u0A95-\u0AB9\u0AF9";
    private const string Oriya = @"\u0B15-\u0B39\u0B5C-\u0B5F\u0B71";
    private const string Telugu = @"\u0C15-\u0C39\u0C58-\u0C5A";
    private const string Malayalam = @"\u0D15-\u0D3A";
    private const string Myanmar = @"\u1000-\u102A";
    private const string Khmer = @"\u1780-\u17B3";
    private const string Consonant = $"[{Devanagari}{Bengali}{Gujarati}{Oriya}{Telugu}{Malayalam}{Myanmar}{Khmer}]";
    private const string Virama = @"[\u094D\u09CD\u0ACD\u0B4D\u0C4D\u0D4D\u1039\u17D2]";
    private const string Marks = @"[\p{Mn}\u200D]{0,8}";

    public static int Count(string text) => TextLength.Graphemes(text) - JoinedConsonant().Count(text);

    [GeneratedRegex($"{Consonant}{Marks}{Virama}{Marks}(?={Consonant})")]
    private static partial Regex JoinedConsonant();
}
