using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Core.Rules;

/// <summary>What to do with the statuses that a query matches.</summary>
public sealed record Rule : IChecked
{
    private const int MaxLabelLength = 60;

    public string? Name { get; init; }

    /// <summary>The query.</summary>
    public string When { get; init; } = "";

    public int? SetLevel { get; init; }

    public int? AddLevel { get; init; }

    public bool Drop { get; init; }

    public bool Ack { get; init; }

    public bool Star { get; init; }

    /// <summary>A timeline's name.</summary>
    public string? CopyTo { get; init; }

    /// <summary>What the explanation of a level calls this rule.</summary>
    public string Label() => Excerpt.Line(string.IsNullOrWhiteSpace(Name) ? When : Name, MaxLabelLength);

    public IEnumerable<SettingFault> Check()
    {
        var faults = new List<SettingFault>();
        if (CheckQuery() is { } queryProblem)
        {
            faults.Add(new(nameof(When), queryProblem));
        }

        var hasAction = SetLevel is not null || AddLevel is not null || Drop || Ack || Star || CopyTo is not null;
        if (!hasAction)
        {
            faults.Add(new(nameof(When), "the rule does nothing; add SetLevel, AddLevel, Drop, Ack, Star or CopyTo"));
        }

        if (SetLevel is not null && AddLevel is not null)
        {
            faults.Add(new(nameof(AddLevel), "a rule either sets the level or adds to it; keep one"));
        }

        if (CopyTo is not null && Timeline.CheckName(CopyTo) is { } nameProblem)
        {
            faults.Add(new(nameof(CopyTo), nameProblem));
        }

        return faults;
    }

    /// <summary>Starts a sentence in lower case and removes its full stop.</summary>
    private static string ToClause(string sentence) => char.ToLowerInvariant(sentence[0]) + sentence[1..^1];

    /// <summary>What is wrong with the query, or null.</summary>
    private string? CheckQuery()
    {
        try
        {
            Query.Parse(When);
            return null;
        }
        catch (RefusedException error)
        {
            return string.IsNullOrWhiteSpace(When)
                ? "it is missing; give a query such as mention:me"
                : ToClause(error.Message);
        }
    }
}
