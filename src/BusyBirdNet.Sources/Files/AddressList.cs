using System.Text.RegularExpressions;
using BusyBirdNet.Core;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Files;

/// <summary>
/// Reads a list with an address on each line. As in Newsboat's urls file, tags may follow the address, one that starts
/// with a tilde is the title, and a hash starts a comment.
/// </summary>
internal static partial class AddressList
{
    private const int SampleLines = 50;
    private const int MaxWordsPerLine = 100;

    private const string QuotedWord = """ "(?<quoted>(\\.|[^"\\])*)"? """;
    private const string HostName = @"[\w-]+(\.[\w-]+)*\.\p{L}{2,}(:[0-9]+)?";

    /// <summary>
    /// Whether at least half of the first lines start with an address. Prose has its links elsewhere.
    /// </summary>
    public static bool Resembles(string head)
    {
        var lines = ReadLines(head).Take(SampleLines).ToList();
        var firstWords = lines.ConvertAll(line => line.Words[0]);

        // Host names alone may be a list of blocked domains, or of files.
        var hasSureAddress = firstWords.Exists(word => IsAddress(word) && (word.Contains('/') || word.Contains('@')));
        var entryCount = firstWords.Count(word => IsAddress(word) || NewsboatOnly().IsMatch(word));
        return hasSureAddress && entryCount * 2 >= lines.Count && !IsTableHeader(lines[0].Words);
    }

    /// <exception cref="RefusedException">The addresses are those of single posts.</exception>
    public static IEnumerable<Outline> Read(string text)
    {
        var firstLines = ReadLines(text).Take(SampleLines).ToList();
        if (firstLines.Count(line => PostAddress().IsMatch(line.Words[0])) * 2 > firstLines.Count)
        {
            throw new RefusedException(
                "The file lists the addresses of single posts, as Mastodon's bookmarks.csv does. "
                    + "It holds no posts and no feeds."
            );
        }

        return ReadLines(text).SelectMany(line => ToOutlines(line.Number, line.Words));
    }

    private static IEnumerable<(int Number, List<string> Words)> ReadLines(string text)
    {
        using var reader = new StringReader(text);
        var number = 0;
        while (reader.ReadLine() is { } line)
        {
            number++;
            var words = SplitWords(Bullet().Replace(line, ""));
            if (words.Count > 0)
            {
                yield return (number, words);
            }
        }
    }

    private static List<string> SplitWords(string line)
    {
        var beforeComment = Word().Matches(line).TakeWhile(word => !word.Value.StartsWith('#'));
        var words = beforeComment.Take(MaxWordsPerLine).Select(Unquote);
        return [.. words.Where(word => word.Trim(',', ';').Length > 0)];
    }

    private static string Unquote(Match word)
    {
        var quoted = word.Groups["quoted"];
        return quoted.Success ? Escape().Replace(quoted.Value, "$1") : word.Value;
    }

    // The addresses in a table with more columns, such as a read-later service's export, are seldom those of feeds.
    private static bool IsTableHeader(List<string> words) =>
        !IsAddress(words[0]) && words[0].TrimEnd(',', ';').AsSpan().ContainsAny(',', ';') && !words[0].Contains(':');

    private static bool IsAddress(string word)
    {
        var address = TrimPunctuation(word);
        var isHandle = address.StartsWith('@') && MastodonLists.IsHandle(address);
        return isHandle || Scheme().IsMatch(address) || WithoutScheme().IsMatch(address);
    }

    private static string TrimPunctuation(string word) => word.TrimEnd(',', ';').Trim('<', '>').Trim();

    private static IEnumerable<Outline> ToOutlines(int line, List<string> words)
    {
        var title = FindTitle(words);
        if (FindProblem(words[0]) is { } problem)
        {
            // The line itself is not repeated, as a command or an address may hold a secret.
            return [Outline.Unusable(line, title, problem)];
        }

        var furtherAddresses = words.Skip(1).Where(word => Scheme().IsMatch(word));
        var tags = words.Skip(1).Except(furtherAddresses).Where(word => word[0] is not ('~' or '!'));
        var folder = HasPlainTitle(words) ? null : FeedText.Line(tags.FirstOrDefault());
        var addresses = furtherAddresses.Prepend(words[0]).Select(CompleteAddress);
        return addresses.Select(address => Outline.Of(line, address, title) with { Folder = folder });
    }

    private static string? FindProblem(string firstWord)
    {
        if (NewsboatOnly().Match(firstWord) is { Success: true } kind)
        {
            return $"It is one of Newsboat's '{kind.Value}' lines, which only Newsboat can run.";
        }

        if (PostAddress().IsMatch(firstWord))
        {
            return "It is the address of one post, not of a feed.";
        }

        return IsAddress(firstWord) ? null : "It does not start with an address.";
    }

    /// <summary>Whether the line reads "address - title" or "address, title", as lists by hand do.</summary>
    private static bool HasPlainTitle(List<string> words) =>
        words.Count > 1 && (words[1] is "-" or "–" or "—" or "|" || words[0].EndsWith(','));

    private static string? FindTitle(List<string> words)
    {
        if (!HasPlainTitle(words))
        {
            return words.Skip(1).FirstOrDefault(word => word.StartsWith('~'))?[1..];
        }

        var titleWords = words.Skip(words[0].EndsWith(',') ? 1 : 2).Where(word => !Scheme().IsMatch(word));
        return string.Join(' ', titleWords);
    }

    private static string CompleteAddress(string word)
    {
        var address = TrimPunctuation(word);
        return WithoutScheme().IsMatch(address) ? $"https://{address}" : address;
    }

    [GeneratedRegex($@"{QuotedWord}|\S+", RegexOptions.ExplicitCapture | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Word();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escape();

    [GeneratedRegex(@"^\s*([-*•]|[0-9]+[.)])\s+", RegexOptions.ExplicitCapture)]
    private static partial Regex Bullet();

    [GeneratedRegex("^(feed:)?(https?|feed|file|gemini|gopher)://", RegexOptions.IgnoreCase)]
    private static partial Regex Scheme();

    [GeneratedRegex($"^{HostName}(/|$)", RegexOptions.ExplicitCapture)]
    private static partial Regex WithoutScheme();

    [GeneratedRegex("^(query|exec|filter):", RegexOptions.ExplicitCapture)]
    private static partial Regex NewsboatOnly();

    [GeneratedRegex("/(users/[^/]+/statuses|@[^/]+)/[0-9][0-9A-Z]*$", RegexOptions.ExplicitCapture)]
    private static partial Regex PostAddress();
}
