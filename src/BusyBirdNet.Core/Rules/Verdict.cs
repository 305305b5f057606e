using System.Globalization;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Core.Rules;

/// <summary>What the rules make of one status.</summary>
internal sealed record Verdict(StatusEntry Entry, bool Dropped, IReadOnlyList<string> CopyTo)
{
    private const int MostSteps = 12;

    /// <summary>Runs the steps from the level that the status came with, so that running them again changes nothing.</summary>
    public static Verdict Of(StatusFacts status, List<Step> steps)
    {
        var ruling = status.Entry.Ruling ?? new Ruling(0, Origin.Posted);
        var (said, copyTo, dropped) = (new List<string>(), new List<string>(), false);
        status.Entry = status.Entry with { Level = ruling.Given };
        foreach (var (_, rule) in steps.Where(step => step.When.Matches(status)))
        {
            var entry = status.Entry;
            if ((rule.SetLevel ?? rule.AddLevel) is { } number)
            {
                said.Add(
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"rule '{rule.Label()}' {(rule.SetLevel is null ? Ruling.Signed(number) : $"set {number}")}"
                    )
                );
                entry = entry with { Level = rule.SetLevel ?? Ruling.Add(entry.Level, number) };
            }

            entry = rule.Star ? entry.WithStar(true) : entry;
            status.Entry = rule.Ack && !entry.IsAcked ? entry.WithAck(status.Now) : entry;
            copyTo.AddRange(rule.CopyTo is null ? [] : [rule.CopyTo]);
            if (dropped = rule.Drop)
            {
                break;
            }
        }

        ruling = ruling with
        {
            Steps = (said.Count > MostSteps ? "…, " : "") + string.Join(", ", said.TakeLast(MostSteps)),
        };
        return new Verdict(
            status.Entry with
            {
                Level = Ruling.Add(status.Entry.Level, ruling.Boost),
                Ruling = ruling.OrNull(),
            },
            dropped,
            copyTo
        );
    }
}
