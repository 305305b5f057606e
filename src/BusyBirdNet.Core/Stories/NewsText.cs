using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Stories;

/// <summary>An article's headline and opening, reduced to what tells one piece of news from another.</summary>
internal sealed partial record NewsText(WordSet Headline, WordSet Opening)
{
    private const int MaxHeadlineLength = 300;
    private const int MaxOpeningLength = 500;
    private const int MaxOpeningWords = 30;
    private const int MinGermanWords = 2;
    private const int MinCapitalsInTitleCase = 5;

    /// <summary>The headline's numbers and versions.</summary>
    public WordSet Numbers { get; private init; }

    /// <summary>The headline's months and days of the week.</summary>
    public WordSet Dates { get; private init; }

    /// <summary>The headline's proper nouns, as far as capitals show them.</summary>
    public WordSet Names { get; private init; }

    /// <summary>The numbers that count the headline's episode, part, issue or version.</summary>
    public WordSet Instalments { get; private init; }

    /// <summary>+1 if the headline says that something rose or won, -1 for the opposite, and else 0.</summary>
    public int Direction { get; private init; }

    /// <summary>Whether the text is German, in which every noun has a capital and so looks like a name.</summary>
    public bool CapitalisesNouns { get; private init; }

    /// <summary>
    /// Whether the headline is in a script without spaces, so that its words are pairs of characters.
    /// </summary>
    public bool IsUnspaced { get; private init; }

    public static NewsText Of(JsonElement status)
    {
        var title = status.Field("busybird").Text("title") ?? "";
        var text = status.PlainText();
        var body = text.StartsWith(title, StringComparison.Ordinal) ? text.AsSpan(title.Length) : text;
        var opening = body[..Math.Min(body.Length, MaxOpeningLength)].ToString();
        return Of(title[..Math.Min(title.Length, MaxHeadlineLength)], opening);
    }

    public static NewsText Of(string title, string opening)
    {
        var headline = WithoutSiteName(title);
        var headlineWords = Keywords.In(headline, MaxHeadlineLength);
        var openingWords = Keywords.In(opening, MaxOpeningLength).Take(MaxOpeningWords).ToList();
        var folded = Folding.Fold(headline);
        var names = headlineWords.Where(word => IsName(word, headline, headlineWords, opening, openingWords));
        return new NewsText(ToSet(headlineWords), ToSet(openingWords))
        {
            Numbers = WordSet.Of(Number().Matches(folded).Select(match => match.Value.Replace(",", ""))),
            Dates = WordSet.Of(CalendarWord().Matches(folded).Select(match => match.Value[..3])),
            Names = ToSet(names),
            IsUnspaced = headline.Any(character => Folding.IsUnspaced(character)),
            CapitalisesNouns = GermanWord().Count(opening) >= MinGermanWords,
            Instalments = WordSet.Of(Instalment().Matches(folded).Select(match => match.Groups["number"].Value)),
            Direction = (Rise().IsMatch(folded) ? 1 : 0) - (Fall().IsMatch(folded) ? 1 : 0),
        };
    }

    private static WordSet ToSet(IEnumerable<Word> words) => WordSet.Of(words.Select(word => Stem(word.Folded)));

    /// <summary>
    /// A rough stem that serves any language. A word with digits is a name of something, and stays whole.
    /// </summary>
    private static string Stem(string word)
    {
        const int StemLength = 6;

        if (word.Any(char.IsDigit))
        {
            return word;
        }

        var singular = word.Length > 3 && word[^1] == 's' ? word[..^1] : word;
        return singular[..Math.Min(singular.Length, StemLength)];
    }

    private static string WithoutSiteName(string title)
    {
        var suffix = SiteSuffix().Match(title);
        var isMostOfIt = suffix.Length * 2 > title.Length;
        return suffix.Success && !isMostOfIt ? title[..suffix.Index] : title;
    }

    private static bool IsName(
        Word word,
        string headline,
        List<Word> headlineWords,
        string opening,
        List<Word> openingWords
    )
    {
        if (!headline[word.Start..word.End].Any(char.IsUpper))
        {
            return false;
        }

        var inOpening = openingWords.FindAll(other => other.Folded == word.Folded);
        if (inOpening.Exists(other => !opening[other.Start..other.End].Any(char.IsUpper)))
        {
            return false;
        }

        // The first word has a capital anyway. As a plural, such as "Scientists", it is seldom a name.
        if (word == headlineWords[0])
        {
            return inOpening.Count > 0 && !word.Folded.EndsWith('s');
        }

        var capitals = headlineWords.Count(other => char.IsUpper(headline[other.Start]));
        var isTitleCase = capitals >= MinCapitalsInTitleCase && capitals >= headlineWords.Count - 1;
        return !isTitleCase || inOpening.Count > 0;
    }

    // A bar is the one sign that says so. After a dash may come the very words that tell two headlines apart.
    [GeneratedRegex(@"\s[|｜]\s[^|｜\d]{2,30}$")]
    private static partial Regex SiteSuffix();

    [GeneratedRegex(@"\b(der|das|dem|den|und|eine?n?|ist|mit|von|für|nicht)\b", RegexOptions.IgnoreCase)]
    private static partial Regex GermanWord();

    [GeneratedRegex(@"\d+([.,]\d+)*")]
    private static partial Regex Number();

    [GeneratedRegex(
        """
            \b(
                (mon|tues|wednes|thurs|fri|satur|sun)day
                | january | february | march | april | may | june | july
            | august | september | october | november | december
                | morning | evening
            )\b
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex CalendarWord();

    [GeneratedRegex(
        """
            (\b(episode|ep|part|pt|chapter|issue|vol|volume|season|week|day|round|folge|teil)\b\.?\s*\#?|\#|第)
            (?<number>\d+|\b([ivx]+|one|two|three|four|five|six|seven|eight|nine|ten)\b)
            | (?<number>\d+(\.\d+){2,}([-.]?(alpha|beta|rc)\.?\d*)?)      # A version, which no amount looks like.
            | \b(?<number>(alpha|beta|rc)\s?\d*)\b
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Instalment();

    [GeneratedRegex(@"\b(rises?|rose|raises?|gains?|climbs?|wins?|approves?|opens|reopens|begins|starts|higher)\b")]
    private static partial Regex Rise();

    [GeneratedRegex(@"\b(falls?|fell|cuts?|drops?|loses?|rejects?|closes|ends|lower)\b")]
    private static partial Regex Fall();
}
