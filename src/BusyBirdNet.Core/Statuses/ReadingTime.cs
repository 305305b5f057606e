namespace BusyBirdNet.Core.Statuses;

internal static class ReadingTime
{
    private const double GlanceSeconds = 2;
    private const double LettersPerSecond = 22;
    private const double IdeographsPerSecond = 8;

    /// <summary>A rough figure: about 230 words a minute, or 480 characters of Chinese or Japanese.</summary>
    public static ushort Seconds(string text)
    {
        var ideographs = 0;
        foreach (var next in text)
        {
            ideographs += next is >= '\u2E80' and <= '\uD7AF' ? 1 : 0;
        }

        var seconds =
            GlanceSeconds + ((text.Length - ideographs) / LettersPerSecond) + (ideographs / IdeographsPerSecond);
        return (ushort)Math.Min(seconds, ushort.MaxValue);
    }
}
