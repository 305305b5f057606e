using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sending;

/// <summary>Puts the result of a send into words, for the API and the command alike.</summary>
internal static class SendWording
{
    /// <summary>The outcome as a sentence.</summary>
    public static string Summary(this SendResult result) =>
        result switch
        {
            { Outcome: SendOutcome.Sent } => result.Remembered ? "Sent before." : "Sent.",
            { Outcome: SendOutcome.Failed } => "Not sent.",
            { NeedsDecision: true } => "It is unknown whether this arrived; look there before you send it again.",
            _ => "It is unknown whether this arrived; trying again is safe.",
        };
}
