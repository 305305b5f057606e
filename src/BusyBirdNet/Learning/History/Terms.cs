using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Learning.History;

/// <summary>What is learned from in a status. Each list is one string, as thousands of these stay in memory.</summary>
/// <param name="Words">The first words of its title and text, folded, with their repeats.</param>
/// <param name="Labels">Its source, author, tags and domains, each as <c>kind:value</c>.</param>
internal sealed record Terms(string Words, string Labels)
{
    public const char Separator = '|';
    public const string Source = "source:";
    public const string Author = "author:";
    public const string Tag = "tag:";
    public const string Domain = "domain:";

    private const int MaxWords = 80;
    private const int MaxCharactersRead = 1_200;
    private const int MaxLabelsOfAKind = 6;
    private const int MaxLabelLength = 80;
    private const string WwwPrefix = "www.";

    public static Terms None { get; } = new("", "");

    public static Terms Of(JsonElement status)
    {
        var shown = status.Shown();
        var source = status.Field("busybird").Field("source");
        var author = AuthorOf(shown);

        // A feed gives its own title for an item that names no author.
        var hasAuthor = author != source.Text("name");
        string[] labels =
        [
            .. ToLabels(Source, [source.Text("id") ?? source.Text("name")]),
            .. ToLabels(Author, hasAuthor ? [author] : []).Select(Folding.Fold),
            .. ToLabels(Tag, Facets.Tags(shown)).Select(Folding.Fold),
            .. ToLabels(Domain, Facets.LinksAndPage(shown).Select(DomainOf)),
        ];
        return new Terms(string.Join(Separator, WordsOf(shown)), string.Join(Separator, labels.Distinct()));
    }

    public static bool IsLabel(ReadOnlySpan<char> term) => term.Contains(':');

    /// <summary>What follows the kind in a label.</summary>
    public static string ValueOf(string label) => label[(label.IndexOf(':') + 1)..];

    public string[] SplitWords() => Words.Split(Separator, StringSplitOptions.RemoveEmptyEntries);

    public string[] SplitLabels() => Labels.Split(Separator, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>
    /// These terms without those that the reader has struck out. A source takes its author and domain with it, as they
    /// would otherwise stand in for it.
    /// </summary>
    public Terms Without(IReadOnlySet<string> struck)
    {
        if (struck.Count == 0)
        {
            return this;
        }

        var words = SplitWords();
        var labels = SplitLabels();
        if (!words.Any(struck.Contains) && !labels.Any(struck.Contains))
        {
            return this;
        }

        var isSourceStruck = labels.Any(label => IsOfKind(label, Source) && struck.Contains(label));
        var keptLabels = labels.Where(label => !struck.Contains(label) && (!isSourceStruck || IsOfKind(label, Tag)));
        var keptWords = words.Where(word => !struck.Contains(word));
        return new Terms(string.Join(Separator, keptWords), string.Join(Separator, keptLabels));
    }

    public static bool IsOfKind(ReadOnlySpan<char> term, string kind) => term.StartsWith(kind);

    private static IEnumerable<string> WordsOf(JsonElement shown)
    {
        // An article's text begins with its title, which so counts twice.
        string[] texts =
        [
            shown.Field("busybird").Text("title") ?? "",
            shown.PlainText(),
            shown.Field("quoted_status").PlainText(),
        ];
        var words = texts.SelectMany(text => Keywords.In(text, MaxCharactersRead)).Select(word => word.Folded);
        return words.Where(IsLearnable).Take(MaxWords);
    }

    // Folding can turn a rare character into one of the two that have a meaning here.
    private static bool IsLearnable(string word) =>
        !word.All(char.IsAsciiDigit) && !word.AsSpan().ContainsAny(Separator, ':');

    private static IEnumerable<string> ToLabels(string kind, IEnumerable<string?> values) =>
        values
            .OfType<string>()
            .Select(value => Excerpt.Line(value, MaxLabelLength).Replace(Separator, ' ').Trim())
            .Where(value => value.Length > 0)
            .Distinct()
            .Take(MaxLabelsOfAKind)
            .Select(value => kind + value);

    private static string? AuthorOf(JsonElement status)
    {
        var user = status.Field("user");
        return user.Text("screen_name") ?? user.Text("name");
    }

    private static string DomainOf(Uri link) =>
        link.Host.StartsWith(WwwPrefix, StringComparison.Ordinal) ? link.Host[WwwPrefix.Length..] : link.Host;
}
