namespace BusyBirdNet.Core.Statuses;

/// <summary>Estimates how long a text takes to read.</summary>
internal static class ReadingTime
{
    private const double BaseSeconds = 2;
    private const double LettersPerSecond = 22;
    private const double IdeographsPerSecond = 8;

    /// <summary>A rough figure: about 230 words a minute, or 480 characters of Chinese or Japanese.</summary>
    public static ushort Seconds(string text)
    {
        var ideographs = 0;
        foreach (var character in text)
        {
            ideographs += IsCjk(character) ? 1 : 0;
        }

        var letters = text.Length - ideographs;
        var seconds = BaseSeconds + (letters / LettersPerSecond) + (ideographs / IdeographsPerSecond);
        return (ushort)Math.Min(seconds, ushort.MaxValue);
    }

    private static bool IsCjk(char character) => character is >= '\u2E80' and <= '\uD7AF';
}
