using System.Text.RegularExpressions;

namespace BusyBirdNet.Sources;

/// <summary>
/// Tells a string that a machine drew at random from a name that someone made of words, such as <c>Harbour4Life</c>.
/// </summary>
internal static partial class RandomText
{
    private const int MinLength = 12;
    private const int MinDashedLength = 16;
    private const int MinDashedChanges = 4;
    private const int MinLengthInOneCase = 16;
    private const int MinLengthOfNumber = 20;
    private const int MaxNumbersInName = 2;
    private const int MinWordLength = 3;
    private const int LettersPerOddPair = 6;

    // A random string changes between capitals, small letters and digits at about every second character.
    private const double MinMeanPartLength = 2.6;

    // For each letter from a to z, those that often follow it in a word.
    private static readonly string[] UsualFollowers =
    [
        "bcdfghiklmnprstuvwxyz",
        "abeilorsuy",
        "acehiklorstuy",
        "adegilorsuy",
        "abcdefghiklmnoprstuvwxy",
        "aefilortu",
        "aeghilnorsuy",
        "aeilmnortuy",
        "abcdefgjklmnoprstvxz",
        "aeiou",
        "aeilnostuy",
        "adefiklmopstuvy",
        "abeimopsuy",
        "acdefgiklnostuvyz",
        "abcdefgiklmnoprstuvwxy",
        "aehiloprstuy",
        "u",
        "abcdefgiklmnoprstuvy",
        "acehiklmnopstuwy",
        "acehilorstuwyz",
        "abcdefgiklmnprst",
        "aeio",
        "aehilnors",
        "eipt",
        "aeimnops",
        "aeiouz",
    ];

    /// <summary>Whether any stretch of the text looks random.</summary>
    public static bool IsIn(string text) =>
        Uuid().IsMatch(text) || DashedRun().Matches(text).Any(run => IsRandomWithDashes(run.Value));

    /// <summary>Whether the text is only words in small letters, with dashes between them.</summary>
    public static bool IsPlainWords(string text) =>
        text.Split('-', '_')
            .All(word => word.All(char.IsAsciiLetterLower) && (word.Length <= MinWordLength || IsWord(word)));

    private static bool IsRandomWithDashes(string text)
    {
        var runs = text.Split(['-', '_'], StringSplitOptions.RemoveEmptyEntries);
        if (runs.Any(IsRandomRun))
        {
            return true;
        }

        var parts = SplitIntoParts(text);
        var changes = parts.Count - runs.Length;
        return runs.Length > 1
            && text.Length >= MinDashedLength
            && changes >= MinDashedChanges
            && !IsMostlyWords(parts);
    }

    private static bool IsRandomRun(string run)
    {
        if (run.All(char.IsAsciiDigit))
        {
            return run.Length >= MinLengthOfNumber;
        }

        if (run.Length < MinLength)
        {
            return false;
        }

        if (run.All(char.IsAsciiHexDigit))
        {
            return true;
        }

        var parts = SplitIntoParts(run);
        if (parts.Count == 1)
        {
            // Words that run together, and those of other languages, have some odd pairs too.
            return run.Length >= MinLengthInOneCase && CountOddPairs(run) > run.Length / 3;
        }

        var hasShortParts = run.Length < parts.Count * MinMeanPartLength;
        return hasShortParts || parts.Count(IsNumber) > MaxNumbersInName || !IsMostlyWords(parts);
    }

    private static List<string> SplitIntoParts(string text) => [.. Part().Matches(text).Select(part => part.Value)];

    private static bool IsNumber(string part) => char.IsAsciiDigit(part[0]);

    private static bool IsMostlyWords(List<string> parts)
    {
        var lettered = parts.FindAll(part => !IsNumber(part));
        return 2 * lettered.Where(IsWord).Sum(word => word.Length) > lettered.Sum(part => part.Length);
    }

    private static bool IsWord(string letters) =>
        letters.Length >= MinWordLength
        && letters.Any(letter => "aeiouy".Contains(letter, StringComparison.OrdinalIgnoreCase))
        && CountOddPairs(letters) <= letters.Length / LettersPerOddPair;

    private static int CountOddPairs(string letters)
    {
        var lower = letters.ToLowerInvariant();
        return lower.Zip(lower.Skip(1)).Count(pair => !UsualFollowers[pair.First - 'a'].Contains(pair.Second));
    }

    [GeneratedRegex("[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-", RegexOptions.ExplicitCapture)]
    private static partial Regex Uuid();

    [GeneratedRegex("[A-Za-z0-9_-]{12,}")]
    private static partial Regex DashedRun();

    // A word that may start with a capital, a run of capitals, or a number.
    [GeneratedRegex("[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[0-9]+")]
    private static partial Regex Part();
}
