using BusyBirdNet.Core;
using BusyBirdNet.Sources.Opml;

namespace BusyBirdNet.Sources.Files;

/// <summary>Reads a list of sources that is plain text or CSV, as the outlines that OPML would have.</summary>
internal static class SubscriptionFile
{
    private const int MaxEntries = 40_000;
    private const int SampleRows = 5;

    /// <summary>Returns null if the file is no such list.</summary>
    /// <param name="head">The start of the text, which spares decoding a large file of another kind.</param>
    public static IReadOnlyList<Outline>? Read(string head, Func<string> readText)
    {
        var outlines = ReadAnyFormat(head, readText)?.Take(MaxEntries + 1).ToList();
        if (outlines?.Count > MaxEntries)
        {
            throw new RefusedException(
                $"The file lists more than the limit of {MaxEntries} sources; split it.",
                Refusal.TooLarge
            );
        }

        return outlines is null ? null : RepeatedFeeds.Merge(outlines);
    }

    public static bool IsFromYouTube(string head) =>
        YouTubeSubscriptions.Resembles(CsvRow.ReadAll(head).Take(SampleRows));

    private static IEnumerable<Outline>? ReadAnyFormat(string head, Func<string> readText)
    {
        if (IsFromYouTube(head))
        {
            return YouTubeSubscriptions.Read(CsvRow.ReadAll(readText()));
        }

        if (AddressList.Resembles(head))
        {
            return AddressList.Read(readText());
        }

        var firstRows = CsvRow.ReadAll(head).Take(SampleRows).ToList();
        return firstRows.Count == 0 ? null : MastodonLists.Read(firstRows, () => CsvRow.ReadAll(readText()));
    }
}
