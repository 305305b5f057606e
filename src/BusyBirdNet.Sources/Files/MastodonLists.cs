using System.Text.RegularExpressions;
using BusyBirdNet.Core;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Files;

/// <summary>Reads the CSV files in which Mastodon exports whom an account follows, and its lists.</summary>
internal static partial class MastodonLists
{
    private const string AddressHeader = "Account address";
    private const string MutesHeader = "Hide notifications";

    /// <summary>Returns null if the file is no list of accounts.</summary>
    /// <exception cref="RefusedException">The accounts may be ones that the owner does not want to see.</exception>
    public static IEnumerable<Outline>? Read(IReadOnlyList<CsvRow> firstRows, Func<IEnumerable<CsvRow>> readRows)
    {
        if (firstRows.FirstOrDefault(row => HasCell(row, AddressHeader)) is { } header)
        {
            if (HasCell(header, MutesHeader))
            {
                throw new RefusedException(
                    "The file lists the accounts that are muted in Mastodon, not those followed."
                );
            }

            var accounts = readRows().Where(row => row.Line > header.Line && !HasCell(row, AddressHeader));
            return accounts.Select(row => ToOutline(row, folder: null));
        }

        // Of the other files, none has a header. lists.csv has a list's title before each account.
        if (firstRows.All(row => row.Cells.Length == 2 && row.Cells.Count(IsHandle) == 1))
        {
            return readRows().Select(row => ToOutline(row, folder: row.Cells.FirstOrDefault(cell => !IsHandle(cell))));
        }

        if (firstRows.All(row => row.Cells is [var handle] && IsHandle(handle) && !handle.StartsWith('@')))
        {
            throw new RefusedException(
                "The file lists accounts without a header, as Mastodon's blocked_accounts.csv does. "
                    + $"To follow them, put the line '{AddressHeader}' first."
            );
        }

        if (firstRows.Count(row => row.Cells.Length > 1 && row.Cells.Any(IsHandle)) * 2 > firstRows.Count)
        {
            throw new RefusedException(
                $"The file is a table with accounts or mail addresses, but has no column named '{AddressHeader}', "
                    + "nor is it Mastodon's lists.csv, with only a title and an account in each row."
            );
        }

        return null;
    }

    public static bool IsHandle(string text) => Handle().IsMatch(text);

    private static bool HasCell(CsvRow row, string text) => row.Cells.Contains(text, StringComparer.OrdinalIgnoreCase);

    private static Outline ToOutline(CsvRow row, string? folder)
    {
        if (row.Cells.LastOrDefault(IsHandle) is not { } handle)
        {
            return Outline.Unusable(row.Line, row.Cells[0], "It has no account such as wren@mastodon.example.");
        }

        var address = $"@{handle.TrimStart('@')}";
        return Outline.Of(row.Line, address, title: address) with { Folder = FeedText.Line(folder) };
    }

    [GeneratedRegex(@"^@?[\w.-]+@[\w-]+(\.[\w-]+)+(:[0-9]+)?$", RegexOptions.ExplicitCapture)]
    private static partial Regex Handle();
}
