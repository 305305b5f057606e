using System.Globalization;

namespace BusyBirdNet.Text;

/// <summary>Numbers and times as the dashboard says them.</summary>
internal static class Wording
{
    private const int Minute = 60;
    private const int Hour = 60 * Minute;
    private const int Day = 24 * Hour;

    public static string Number(int count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Level(int level) => level.ToString(CultureInfo.InvariantCulture);

    public static string Statuses(int count) => count == 1 ? "1 status" : $"{Number(count)} statuses";

    public static string Sources(int count) => count == 1 ? "1 source" : $"{Number(count)} sources";

    public static string Duration(double seconds) =>
        seconds switch
        {
            <= 0 => "0 min",
            < 45 => "<1 min",
            < 90 * Minute => $"{Math.Max(1, Math.Round(seconds / Minute))} min",
            < 48 * Hour => $"{Math.Round(seconds / Hour)} h",
            _ => $"{Math.Round(seconds / Day)} d",
        };
}
