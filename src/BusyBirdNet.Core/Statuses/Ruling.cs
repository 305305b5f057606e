using System.Globalization;

namespace BusyBirdNet.Core.Statuses;

/// <summary>Stored by number.</summary>
public enum Origin : byte
{
    Posted = 0,
    Source = 1,

    /// <summary>By a rule of another timeline, where the global rules have run already.</summary>
    Copied = 2,

    Transferred = 3,
}

/// <summary>How a status came by its level.</summary>
/// <param name="Given">The level that it arrived with.</param>
/// <param name="Steps">What the rules then did, in words.</param>
/// <param name="Boost">Added because several sources carry its story.</param>
public sealed record Ruling(int Given, Origin Origin, string Steps = "", int Boost = 0)
{
    public static string Explain(StatusEntry entry) =>
        entry.Ruling is not { } ruling
            ? "no source or rule gave it a level"
            : string.Join(
                ", ",
                (
                    (string[])
                        [
                            ruling.Origin == Origin.Copied
                                ? string.Create(CultureInfo.InvariantCulture, $"copied here at {ruling.Given}")
                            : ruling.Given == 0 ? ""
                            : $"{ruling.Origin.ToString().ToLowerInvariant()} {Signed(ruling.Given)}",
                            ruling.Steps,
                            ruling.Boost == 0 ? "" : $"several sources {Signed(ruling.Boost)}",
                        ]
                ).Where(part => part.Length > 0)
            );

    internal static int Add(int level, int step) => (int)Math.Clamp((long)level + step, int.MinValue, int.MaxValue);

    internal static string Signed(int number) => number.ToString("+0;-0", CultureInfo.InvariantCulture);

    /// <summary>Null where it says nothing.</summary>
    internal Ruling? OrNull() => this is { Given: 0, Origin: not Origin.Copied, Steps: "", Boost: 0 } ? null : this;
}
