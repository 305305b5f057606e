using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Sending;

/// <summary>One account's part in a send, as the <see cref="SendLog"/> stores it. It holds none of the text.</summary>
/// <param name="Account">The account's id.</param>
/// <param name="SafeUntil">Until this time, trying again cannot make a second post.</param>
internal sealed record SendAttempt(
    string Account,
    string Server,
    string Fingerprint,
    string Nonce,
    DateTimeOffset Begun,
    DateTimeOffset SafeUntil,
    SendOutcome Outcome
)
{
    /// <summary>The network's id of what it made.</summary>
    public string? Id { get; init; }

    public string? Url { get; init; }

    public string? Error { get; init; }

    public SendAttempt AsSent(SendReceipt receipt)
    {
        var url = WebAddress.Parse(receipt.Url)?.OriginalString;
        return this with { Outcome = SendOutcome.Sent, Id = receipt.Id, Url = url, Error = null };
    }
}
