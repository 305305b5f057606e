using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>Finds the link in what another app has shared with the installed dashboard.</summary>
internal static partial class SharedLink
{
    /// <summary>The first web address in any of the fields, or null. Android often sends it within the text.</summary>
    public static string? Find(params string?[] fields) =>
        fields
            .SelectMany(field => Link().Matches(field ?? ""))
            .Select(match => TrimPunctuation(match.Value))
            .FirstOrDefault(link => WebAddress.Parse(link) is not null);

    // A closing bracket belongs to the link only if the link opened one.
    private static string TrimPunctuation(string link)
    {
        var trimmed = link.TrimEnd('.', ',', ';', ':', '!', '?');
        return trimmed.Contains('(', StringComparison.Ordinal) ? trimmed : trimmed.TrimEnd(')');
    }

    [GeneratedRegex("""https?://[^\s<>"“”。]+""", RegexOptions.IgnoreCase)]
    private static partial Regex Link();
}
