namespace BusyBirdNet.Benchmarks;

/// <summary>What a ratio has to be.</summary>
internal sealed record Target(string Text, Func<double, bool> IsMetBy)
{
    public static Target AtLeast(double ratio) =>
        new(FormattableString.Invariant($"≥ {ratio}"), found => found >= ratio);

    public static Target AtMost(double ratio) =>
        new(FormattableString.Invariant($"≤ {ratio}"), found => found <= ratio);

    public static Target Under(double ratio) => new(FormattableString.Invariant($"< {ratio}"), found => found < ratio);

    public string Verdict(double found) => IsMetBy(found) ? Text : Text + " **missed**";
}
