using System.Globalization;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Core.Rules;

/// <summary>What the rules make of one status.</summary>
/// <param name="CopyTo">The names of the timelines that are to get a copy.</param>
internal sealed record RuleOutcome(StatusEntry Entry, bool Dropped, IReadOnlyList<string> CopyTo)
{
    private const int MaxExplainedSteps = 12;

    /// <summary>
    /// Runs the rules, starting from the level that the status came with, so that running them again changes nothing.
    /// </summary>
    public static RuleOutcome Evaluate(StatusFacts status, List<CompiledRule> rules)
    {
        var ruling = status.Entry.Ruling ?? new Ruling(0, Origin.Posted);
        status.Entry = status.Entry with { Level = ruling.Given };

        var levelSteps = new List<string>();
        var copyTo = new List<string>();
        var dropped = false;
        foreach (var (query, rule) in rules)
        {
            if (!query.Matches(status))
            {
                continue;
            }

            ApplyLevel(rule, status, levelSteps);
            ApplyStarAndAck(rule, status);
            if (rule.CopyTo is not null)
            {
                copyTo.Add(rule.CopyTo);
            }

            if (rule.Drop)
            {
                dropped = true;
                break;
            }
        }

        var learned = ruling.Learned;
        ruling = ruling with { Steps = JoinSteps(levelSteps), Learned = null };
        var level = Ruling.AddClamped(status.Entry.Level, ruling.Boost);
        var entry = status.Entry with { Level = level, Ruling = ruling.NullIfEmpty() };
        return new RuleOutcome(learned is null ? entry : entry.WithLearned(learned), dropped, copyTo);
    }

    /// <param name="levelSteps">Gets a description of the change, if there is one.</param>
    private static void ApplyLevel(Rule rule, StatusFacts status, List<string> levelSteps)
    {
        if (rule.SetLevel is { } level)
        {
            levelSteps.Add(string.Create(CultureInfo.InvariantCulture, $"rule '{rule.Label()}' set {level}"));
            status.Entry = status.Entry with { Level = level };
        }
        else if (rule.AddLevel is { } amount)
        {
            levelSteps.Add($"rule '{rule.Label()}' {Ruling.FormatSigned(amount)}");
            status.Entry = status.Entry with { Level = Ruling.AddClamped(status.Entry.Level, amount) };
        }
    }

    private static void ApplyStarAndAck(Rule rule, StatusFacts status)
    {
        if (rule.Star)
        {
            status.Entry = status.Entry.WithStar(true);
        }

        if (rule.Ack && !status.Entry.IsAcked)
        {
            status.Entry = status.Entry.WithBulkAck(status.Now);
        }
    }

    private static string JoinSteps(List<string> steps)
    {
        var ellipsis = steps.Count > MaxExplainedSteps ? Ruling.OmittedSteps : "";
        return ellipsis + string.Join(", ", steps.TakeLast(MaxExplainedSteps));
    }
}
