using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Html;

namespace BusyBirdNet.Benchmarks.Readers;

/// <summary>A web page on disk.</summary>
/// <param name="With">Passages that its article holds.</param>
/// <param name="Without">Passages of the page that are not its article.</param>
/// <param name="Expected">The whole text that Readability gives, for one of its own test pages.</param>
internal sealed record SavedPage(string File, string[] With, string[] Without, string? Expected = null);

/// <summary>The evaluation pages of adbar/trafilatura, and the test pages of mozilla/readability.</summary>
internal static partial class SavedPages
{
    public const string FolderVariable = "BUSYBIRD_PAGES";

    // Readability's smaller test pages are made up, each to try one rule.
    private const int MinBytesOfRealPage = 15_000;
    private const int WordsPerShingle = 4;

    public static List<SavedPage> ReadTrafilatura(string folder)
    {
        var tests = Path.Combine(folder, "trafilatura", "tests");
        using var labels = JsonDocument.Parse(File.ReadAllBytes(Path.Combine(tests, "evaldata.json")));
        var pages = new List<SavedPage>();
        foreach (var label in labels.RootElement.EnumerateObject().Select(member => member.Value))
        {
            var name = label.GetProperty("file").GetString()!;
            string[] places = [Path.Combine(tests, "eval", name), Path.Combine(tests, "cache", name)];
            if (places.FirstOrDefault(File.Exists) is { } file)
            {
                pages.Add(new SavedPage(file, ReadPassages(label, "with"), ReadPassages(label, "without")));
            }
        }

        return pages;
    }

    public static List<SavedPage> ReadReadability(string folder)
    {
        var pages = new List<SavedPage>();
        foreach (
            var test in Directory.GetDirectories(Path.Combine(folder, "readability", "test", "test-pages")).Order()
        )
        {
            var file = Path.Combine(test, "source.html");
            if (new FileInfo(file).Length >= MinBytesOfRealPage)
            {
                pages.Add(new SavedPage(file, [], [], TextOf(File.ReadAllText(Path.Combine(test, "expected.html")))));
            }
        }

        return pages;
    }

    public static string TextOf(string html) => OnOneLine(SafeHtml.Read(html, new Uri("https://example.org/")).Text);

    /// <summary>Each run of four words.</summary>
    public static HashSet<string> ShinglesOf(string text)
    {
        var words = Word().Matches(text).Select(word => word.Value).ToList();
        var starts = Enumerable.Range(0, Math.Max(1, words.Count - WordsPerShingle + 1));
        return [.. starts.Select(start => string.Join(' ', words.Skip(start).Take(WordsPerShingle)))];
    }

    private static string[] ReadPassages(JsonElement label, string name) =>
        [.. label.GetProperty(name).EnumerateArray().Select(passage => OnOneLine(passage.GetString()!))];

    private static string OnOneLine(string text) => Spaces().Replace(text, " ").Trim();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();

    [GeneratedRegex(@"\w+")]
    private static partial Regex Word();
}
