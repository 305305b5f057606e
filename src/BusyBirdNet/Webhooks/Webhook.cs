using BusyBirdNet.Configuration;

namespace BusyBirdNet.Webhooks;

/// <summary>A timeline's webhook as it runs. Changing its settings makes a new instance.</summary>
/// <param name="Managed">It is defined in the configuration file, and can be changed only there.</param>
internal sealed record Webhook(int TimelineId, WebhookSettings Settings, bool Managed, long SentUpTo)
{
    /// <summary>The sequence number of the last arrival that has been dealt with.</summary>
    public long SentUpTo { get; set; } = SentUpTo;

    /// <summary>Why the last call failed, or null.</summary>
    public string? Error { get; set; }
}
