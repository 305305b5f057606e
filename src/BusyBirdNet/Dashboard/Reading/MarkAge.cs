namespace BusyBirdNet.Dashboard.Reading;

/// <summary>
/// When a mark was made. The browser's clock gives only spans of time, so it may be set to any date. All three are in
/// milliseconds.
/// </summary>
/// <param name="LastContact">The server's Unix time in the last reply that the browser had before the mark.</param>
/// <param name="SinceContact">From that reply until the mark.</param>
/// <param name="Waited">From the mark until it was sent.</param>
internal sealed record MarkAge(double LastContact, double SinceContact, double Waited)
{
    /// <summary>The header in which the server tells the dashboard's scripts its time.</summary>
    public const string ServerTimeHeader = "BusyBird-Time";

    /// <summary>Whether a change at this Unix time came after the mark.</summary>
    public bool IsBefore(long changedAt, long now)
    {
        // If the browser's clock was set meanwhile, one of the two spans is wrong. The earlier result undoes nothing.
        var countedForward = LastContact + SinceContact;
        var countedBack = now - Waited;
        var madeAt = Math.Max(LastContact, Math.Min(countedForward, countedBack));

        // A change that is dated in the future would otherwise block every mark until then.
        return madeAt < changedAt && changedAt <= now;
    }
}
