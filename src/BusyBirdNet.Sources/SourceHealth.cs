using System.Text.Json.Serialization;

namespace BusyBirdNet.Sources;

/// <summary>How the polls of a source have gone, and when the next is due.</summary>
/// <param name="NextPoll">Null while paused.</param>
/// <param name="Error">Why the last poll failed, in one plain sentence; null if it did not.</param>
/// <param name="Failures">How many polls in a row have failed.</param>
public sealed record SourceHealth(
    DateTimeOffset? LastAttempt = null,
    DateTimeOffset? LastSuccess = null,
    DateTimeOffset? NextPoll = null,
    string? Error = null,
    int Failures = 0,
    bool Polling = false
)
{
    /// <summary>The error will not pass by itself: the source needs a login, or a new one.</summary>
    public bool NeedsLogin { get; init; }

    /// <summary>The server says that the source is gone for good, so it is tried once a day at most.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Gone { get; init; }

    /// <summary>The fingerprint to give as <see cref="SourceSettings.Certificate"/> to get past the error.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public string? UntrustedCertificate { get; init; }

    /// <summary>The time of the first of the failures in a row.</summary>
    public DateTimeOffset? FailingSince { get; init; }

    /// <summary>The source's server has asked for no request before this time.</summary>
    public DateTimeOffset? WaitUntil { get; init; }

    /// <summary>The latest gap of the past week.</summary>
    public SourceGap? Gap { get; init; }
}

/// <summary>Statuses that a source could not get.</summary>
public sealed record SourceGap(DateTimeOffset At, string Cause);
