using System.Globalization;
using System.Text.RegularExpressions;

namespace BusyBirdNet.Core.Settings;

/// <summary>Lengths of time as settings write them: <c>90s</c>, <c>15m</c>, <c>1h30m</c>, <c>2d</c>.</summary>
public static partial class Interval
{
    private static readonly (char Unit, long Seconds)[] Units = [('d', 86_400), ('h', 3_600), ('m', 60), ('s', 1)];

    public static TimeSpan? Parse(string text)
    {
        if (Form().Match(text) is not { Success: true, Groups: var parts })
        {
            return null;
        }

        return TimeSpan.FromSeconds(
            parts["number"]
                .Captures.Zip(parts["unit"].Captures)
                .Sum(part =>
                    double.Parse(part.First.Value, CultureInfo.InvariantCulture)
                    * Units.First(unit => unit.Unit == char.ToLowerInvariant(part.Second.Value[0])).Seconds
                )
        );
    }

    /// <summary>In the largest unit that gives a whole number.</summary>
    public static string Format(TimeSpan interval)
    {
        var (unit, seconds) = Units.FirstOrDefault(unit => interval.TotalSeconds % unit.Seconds == 0, Units[^1]);
        return string.Create(CultureInfo.InvariantCulture, $"{interval.TotalSeconds / seconds}{unit}");
    }

    [GeneratedRegex(
        @"^\s*((?<number>[0-9]{1,6}(\.[0-9]{1,3})?)\s*(?<unit>d(ays?)?|h(ours?)?|m(in(ute)?s?)?|s(ec(ond)?s?)?)\s*){1,4}$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Form();
}
