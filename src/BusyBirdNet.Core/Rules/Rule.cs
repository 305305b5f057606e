using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Core.Rules;

/// <summary>What to do with the statuses that a query matches.</summary>
public sealed record Rule : IChecked
{
    public string? Name { get; init; }

    public string When { get; init; } = "";

    public int? SetLevel { get; init; }

    public int? AddLevel { get; init; }

    public bool Drop { get; init; }

    public bool Ack { get; init; }

    public bool Star { get; init; }

    /// <summary>A timeline's name.</summary>
    public string? CopyTo { get; init; }

    /// <summary>How a level's explanation names it.</summary>
    public string Label() => Excerpt.Line(string.IsNullOrWhiteSpace(Name) ? When : Name, 60);

    public IEnumerable<SettingFault> Check()
    {
        string? problem = null;
        try
        {
            Query.Parse(When);
        }
        catch (RefusedException error)
        {
            problem = string.IsNullOrWhiteSpace(When)
                ? "it is missing; give a query such as mention:me"
                : "t" + error.Message[1..^1];
        }

        return (
            (SettingFault?[])
                [
                    problem is null ? null : new(nameof(When), problem),
                    (SetLevel, AddLevel, Drop, Ack, Star, CopyTo) == (null, null, false, false, false, null)
                        ? new(nameof(When), "the rule does nothing; add SetLevel, AddLevel, Drop, Ack, Star or CopyTo")
                        : null,
                    SetLevel is not null && AddLevel is not null
                        ? new(nameof(AddLevel), "a rule either sets the level or adds to it; keep one")
                        : null,
                    CopyTo is not null && Timeline.CheckName(CopyTo) is { } badName
                        ? new(nameof(CopyTo), badName)
                        : null,
                ]
        ).OfType<SettingFault>();
    }
}
