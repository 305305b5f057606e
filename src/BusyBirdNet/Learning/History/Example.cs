using System.Text.Json.Serialization;

namespace BusyBirdNet.Learning.History;

/// <summary>One status and what the reader did with it. It is stored, and outlives the status.</summary>
/// <param name="Time">When the reader last acted on it, in Unix seconds.</param>
internal sealed record Example(long Sequence, int TimelineId, long Time, Signals Signals, Verdict Verdict)
{
    private const double VerdictStrength = 2;
    private const double OpenedStrength = 0.4;
    private const double ReadInBulkStrength = 0.2;

    public Terms Terms { get; init; } = Terms.None;

    /// <summary>The score that the model gave before it learned from this. Null if there was no model yet.</summary>
    public float? Predicted { get; init; }

    [JsonIgnore]
    public bool IsEmpty => Signals == Signals.None && Verdict == Verdict.None;

    /// <summary>The reader did nothing with it but mark it read.</summary>
    [JsonIgnore]
    public bool IsPassedOver => Verdict == Verdict.None && (Signals is Signals.Read or Signals.ReadInBulk);

    [JsonIgnore]
    public bool ShowsInterest => !IsPassedOver && Verdict is not (Verdict.Less or Verdict.WronglyRaised);

    /// <summary>How much it counts beside a star or, if it was passed over, beside one that was read past.</summary>
    [JsonIgnore]
    public double Strength
    {
        get
        {
            if (Verdict != Verdict.None)
            {
                return VerdictStrength;
            }

            if (Signals == Signals.ReadInBulk)
            {
                return ReadInBulkStrength;
            }

            var wasOnlyOpened = (Signals & ~(Signals.Read | Signals.ReadInBulk)) == Signals.Opened;
            return wasOnlyOpened ? OpenedStrength : 1;
        }
    }
}
