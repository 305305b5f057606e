using System.Globalization;
using System.Text.RegularExpressions;

namespace BusyBirdNet.Core.Settings;

/// <summary>Lengths of time as settings write them: <c>90s</c>, <c>15m</c>, <c>1h30m</c>, <c>2d</c>.</summary>
public static partial class Interval
{
    private const string NumberPattern = @"(?<number>[0-9]{1,6}(\.[0-9]{1,3})?)";
    private const string UnitPattern = "(?<unit>d(ays?)?|h(ours?)?|m(in(ute)?s?)?|s(ec(ond)?s?)?)";

    private static readonly (char Letter, long Seconds)[] Units = [('d', 86_400), ('h', 3_600), ('m', 60), ('s', 1)];

    public static TimeSpan? Parse(string text)
    {
        var match = Form().Match(text);
        if (!match.Success)
        {
            return null;
        }

        var numbers = match.Groups["number"].Captures;
        var unitNames = match.Groups["unit"].Captures;
        var seconds = 0.0;
        for (var i = 0; i < numbers.Count; i++)
        {
            seconds += double.Parse(numbers[i].Value, CultureInfo.InvariantCulture) * SecondsIn(unitNames[i].Value);
        }

        return TimeSpan.FromSeconds(seconds);
    }

    /// <summary>Writes the interval in the largest unit that gives a whole number.</summary>
    public static string Format(TimeSpan interval)
    {
        var (letter, seconds) = Units.FirstOrDefault(unit => interval.TotalSeconds % unit.Seconds == 0, Units[^1]);
        return string.Create(CultureInfo.InvariantCulture, $"{interval.TotalSeconds / seconds}{letter}");
    }

    private static long SecondsIn(string unitName) =>
        Units.First(unit => unit.Letter == char.ToLowerInvariant(unitName[0])).Seconds;

    [GeneratedRegex(
        $@"^\s*({NumberPattern}\s*{UnitPattern}\s*){{1,4}}$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Form();
}
