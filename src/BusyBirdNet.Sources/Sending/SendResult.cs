namespace BusyBirdNet.Sources.Sending;

/// <summary>Whether the network carried out a send.</summary>
public enum SendOutcome
{
    Sent,

    /// <summary>The network refused it, or was never reached.</summary>
    Failed,

    /// <summary>The network may or may not have taken it.</summary>
    Unknown,
}

/// <summary>How a send went for one account.</summary>
/// <param name="Account">The account's id.</param>
/// <param name="Id">The network's id of what it made.</param>
/// <param name="NeedsDecision">
/// The post may have arrived, and another try could make a second. Only <see cref="SendRequest.Again"/> sends it.
/// </param>
/// <param name="Remembered">This is how an earlier try went; nothing was sent this time.</param>
public sealed record SendResult(
    string Account,
    string Name,
    SendOutcome Outcome,
    string? Id,
    string? Url,
    string? Error,
    bool NeedsDecision,
    bool Remembered
);
