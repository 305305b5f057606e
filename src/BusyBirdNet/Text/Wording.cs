using System.Globalization;

namespace BusyBirdNet.Text;

/// <summary>Numbers and times as the dashboard says them.</summary>
internal static class Wording
{
    public static string Number(int count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Level(int level) => level.ToString(CultureInfo.InvariantCulture);

    public static string Statuses(int count) => count == 1 ? "1 status" : $"{Number(count)} statuses";

    public static string Sources(int count) => count == 1 ? "1 source" : $"{Number(count)} sources";

    public static string Duration(double seconds) =>
        seconds switch
        {
            <= 0 => "0 min",
            < 45 => "<1 min",
            < 90 * 60 => $"{Math.Max(1, Math.Round(seconds / 60))} min",
            < 48 * 3600 => $"{Math.Round(seconds / 3600)} h",
            _ => $"{Math.Round(seconds / 86_400)} d",
        };
}
