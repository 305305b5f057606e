using System.Globalization;

namespace BusyBirdNet.Benchmarks;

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
        var verdict = target?.Verdict(ratio ?? measured) ?? "";
        Console.WriteLine($"| {work} | {Figure(measured)} | {Figure(against)} | {Figure(ratio)} | {verdict} |");
    }

    /// <summary>
    /// Measures the two in turns, so that a slow moment of the machine falls on both, and prints the medians.
    /// </summary>
    public static async Task CompareAsync(
        string work,
        Func<Task<double>> measure,
        Func<Task<double>> against,
        Target? target = null,
        int warmUps = 2,
        int rounds = 5
    )
    {
        var measured = new List<double>();
        var baseline = new List<double>();
        for (var round = 0; round < warmUps + rounds; round++)
        {
            measured.Add(await measure());
            baseline.Add(await against());
        }

        double Median(List<double> results) => results.Skip(warmUps).Order().ElementAt(rounds / 2);
        Row(work, Median(measured), Median(baseline), target);
    }

    /// <summary>A row for scores, of which the difference matters and not the ratio.</summary>
    public static void LeadRow(string work, double measured, double against, double? aimedLead = null)
    {
        var lead = measured - against;
        var verdict = aimedLead is { } aim ? Target.AtLeast(aim).Verdict(lead) : "";
        Console.WriteLine(
            FormattableString.Invariant($"| {work} | {measured:N3} | {against:N3} | {lead:+0.000;-0.000} | {verdict} |")
        );
    }

    private static string Figure(double? value)
    {
        var format = value switch
        {
            > 0 and < 0.01 => "N4",
            < 10 => "N2",
            < 100 => "N1",
            _ => "N0",
        };
        return value?.ToString(format, CultureInfo.InvariantCulture) ?? "";
    }
}
