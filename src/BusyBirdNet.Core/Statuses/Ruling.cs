using System.Globalization;
using System.Text.RegularExpressions;

namespace BusyBirdNet.Core.Statuses;

/// <summary>How a status reached its timeline. The numbers are stored, so they must not change.</summary>
public enum Origin : byte
{
    Posted = 0,
    Source = 1,

    /// <summary>Copied by a rule of another timeline, where the global rules have run already.</summary>
    Copied = 2,

    /// <summary>Taken over from another instance.</summary>
    Transferred = 3,
}

/// <summary>How a status came by its level.</summary>
/// <param name="Given">The level that it arrived with.</param>
/// <param name="Steps">What the rules then did, in words.</param>
/// <param name="Boost">Added because several sources carry its story.</param>
public sealed partial record Ruling(int Given, Origin Origin, string Steps = "", int Boost = 0)
{
    /// <summary>Stands at the start of <see cref="Steps"/> for steps that were too many to keep.</summary>
    internal const string OmittedSteps = "…, ";

    /// <summary>Null unless learning has raised or lowered the level.</summary>
    public LearnedLevel? Learned { get; init; }

    /// <summary>Whether a rule's <c>SetLevel</c> had a part in the level, or may have had.</summary>
    public bool WasSetByRule => Steps.StartsWith(OmittedSteps, StringComparison.Ordinal) || SetStep().IsMatch(Steps);

    /// <summary>Says in words why the entry has its level.</summary>
    public static string Explain(StatusEntry entry)
    {
        var ruling = entry.Ruling;
        if (ruling is null)
        {
            return "no source or rule gave it a level";
        }

        var boost = ruling.Boost == 0 ? "" : $"several sources {FormatSigned(ruling.Boost)}";
        var learned = ruling.Learned is null ? "" : $"learned {ruling.Learned}";
        string[] parts = [ruling.DescribeArrival(), ruling.Steps, boost, learned];
        return string.Join(", ", parts.Where(part => part.Length > 0));
    }

    /// <summary>Adds to a level without overflowing.</summary>
    internal static int AddClamped(int level, int amount) =>
        (int)Math.Clamp((long)level + amount, int.MinValue, int.MaxValue);

    internal static string FormatSigned(int number) => number.ToString("+0;-0", CultureInfo.InvariantCulture);

    /// <summary>This ruling, or null if it has nothing to explain.</summary>
    internal Ruling? NullIfEmpty()
    {
        var isEmpty = Given == 0 && Origin != Origin.Copied && Steps == "" && Boost == 0 && Learned is null;
        return isEmpty ? null : this;
    }

    // The words are the only record that stored statuses have of what a rule did.
    [GeneratedRegex(@"' set -?\d+(, |$)")]
    private static partial Regex SetStep();

    private string DescribeArrival()
    {
        if (Origin == Origin.Copied)
        {
            return string.Create(CultureInfo.InvariantCulture, $"copied here at {Given}");
        }

        return Given == 0 ? "" : $"{Origin.ToString().ToLowerInvariant()} {FormatSigned(Given)}";
    }
}
