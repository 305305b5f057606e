using System.Globalization;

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
public sealed record Ruling(int Given, Origin Origin, string Steps = "", int Boost = 0)
{
    /// <summary>Says in words why the entry has its level.</summary>
    public static string Explain(StatusEntry entry)
    {
        var ruling = entry.Ruling;
        if (ruling is null)
        {
            return "no source or rule gave it a level";
        }

        var boost = ruling.Boost == 0 ? "" : $"several sources {FormatSigned(ruling.Boost)}";
        string[] parts = [ruling.DescribeArrival(), ruling.Steps, boost];
        return string.Join(", ", parts.Where(part => part.Length > 0));
    }

    /// <summary>Adds to a level without overflowing.</summary>
    internal static int AddClamped(int level, int amount) =>
        (int)Math.Clamp((long)level + amount, int.MinValue, int.MaxValue);

    internal static string FormatSigned(int number) => number.ToString("+0;-0", CultureInfo.InvariantCulture);

    /// <summary>This ruling, or null if it has nothing to explain.</summary>
    internal Ruling? NullIfEmpty()
    {
        var isEmpty = Given == 0 && Origin != Origin.Copied && Steps == "" && Boost == 0;
        return isEmpty ? null : this;
    }

    private string DescribeArrival()
    {
        if (Origin == Origin.Copied)
        {
            return string.Create(CultureInfo.InvariantCulture, $"copied here at {Given}");
        }

        return Given == 0 ? "" : $"{Origin.ToString().ToLowerInvariant()} {FormatSigned(Given)}";
    }
}
