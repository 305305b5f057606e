using System.Globalization;

namespace BusyBirdNet.Benchmarks;

/// <summary>What a ratio has to be.</summary>
internal sealed record Target(string Text, Func<double, bool> Met)
{
    public static Target AtLeast(double ratio) =>
        new(FormattableString.Invariant($"≥ {ratio}"), found => found >= ratio);

    public static Target AtMost(double ratio) =>
        new(FormattableString.Invariant($"≤ {ratio}"), found => found <= ratio);

    public static Target Under(double ratio) => new(FormattableString.Invariant($"< {ratio}"), found => found < ratio);
}

/// <summary>Prints the results in Markdown as they come.</summary>
internal static class Table
{
    public static void Start() =>
        Console.WriteLine("| Work | Measured | Against | Ratio | Target |\n|---|--:|--:|--:|---|");

    public static void Section(string title, string measured, string against) =>
        Console.WriteLine($"| **{title}** | **{measured}** | **{against}** | | |");

    public static void Row(string work, double measured, double? against = null, Target? target = null)
    {
        var ratio = measured / against;
        var verdict = target is null ? "" : target.Text + (target.Met(ratio ?? measured) ? "" : " **missed**");
        Console.WriteLine($"| {work} | {Figure(measured)} | {Figure(against)} | {Figure(ratio)} | {verdict} |");
    }

    /// <summary>Measures the two in turns, so that a slow moment of the machine falls on both, and prints the medians.</summary>
    public static async Task CompareAsync(
        string work,
        Func<Task<double>> measure,
        Func<Task<double>> against,
        Target? target = null,
        int warmUps = 2,
        int rounds = 5
    )
    {
        var results = new List<(double Measured, double Against)>();
        for (var round = -warmUps; round < rounds; round++)
        {
            results.Add((await measure(), await against()));
        }

        double Median(Func<(double Measured, double Against), double> side) =>
            results.Skip(warmUps).Select(side).Order().ElementAt(rounds / 2);
        Row(work, Median(round => round.Measured), Median(round => round.Against), target);
    }

    private static string Figure(double? value) =>
        value?.ToString(
            value is > 0 and < 0.01 ? "N4"
                : value < 10 ? "N2"
                : value < 100 ? "N1"
                : "N0",
            CultureInfo.InvariantCulture
        ) ?? "";
}
