using Microsoft.VisualBasic.FileIO;

namespace BusyBirdNet.Sources.Files;

/// <summary>A row of a CSV file that is not empty.</summary>
/// <param name="Cells">Trimmed, and without the empty ones, as columns are told by what they hold.</param>
internal sealed record CsvRow(int Line, string[] Cells)
{
    private const int SampleLength = 4096;

    private static readonly char[] Delimiters = [',', ';', '\t'];

    /// <param name="text">With <c>\n</c> for line ends.</param>
    public static IEnumerable<CsvRow> ReadAll(string text)
    {
        using var parser = new TextFieldParser(new StringReader(text))
        {
            Delimiters = [FindDelimiter(text).ToString()],
            CommentTokens = ["sep="],
        };
        while (!parser.EndOfData)
        {
            var cells = ReadCells(parser).Where(cell => cell.Length > 0).ToArray();

            // The parser gives the number of the next line, and -1 after the last.
            var line = parser.LineNumber > 0 ? (int)parser.LineNumber - 1 : text.AsSpan().TrimEnd().Count('\n') + 1;
            if (cells.Length > 0)
            {
                yield return new CsvRow(line, cells);
            }
        }
    }

    /// <summary>The delimiter is the one that the most lines have.</summary>
    private static char FindDelimiter(string text)
    {
        var lines = text[..Math.Min(text.Length, SampleLength)].Split('\n');
        return Delimiters.MaxBy(delimiter => lines.Count(line => line.Contains(delimiter)));
    }

    private static string[] ReadCells(TextFieldParser parser)
    {
        try
        {
            return parser.ReadFields() ?? [];
        }
        catch (MalformedLineException)
        {
            // A stray quote spoils no more than its own cell.
            return parser.ErrorLine.Split(parser.Delimiters, StringSplitOptions.TrimEntries);
        }
    }
}
