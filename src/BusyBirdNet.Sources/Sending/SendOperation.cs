using System.Text.Json;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Sources.Sending;

/// <summary>One action of one account, checked and ready to send.</summary>
/// <param name="Id">The network's id of the post that is acted on; null for a reply from another network.</param>
internal sealed record SendOperation(Verb Verb, Draft Draft, Profile Profile, string? Id)
{
    /// <summary>The status that a reply answers.</summary>
    public JsonElement RepliedTo { get; init; }

    /// <summary>The network's id of the post that this one quotes. The verb is then <see cref="Verb.Post"/>.</summary>
    public string? QuotedId { get; init; }

    /// <summary>The network's id of the user to follow, mute or block. It may be forged, so check its form.</summary>
    public string? AuthorId { get; init; }

    /// <summary>The stored status that is acted on, if the request named one.</summary>
    public StatusEntry? TargetEntry { get; init; }

    public PinColor Color { get; init; }

    public string? Registry { get; init; }

    /// <summary>The id of what the network made when this post was liked or reposted from here.</summary>
    public string? ReactionId { get; init; }

    /// <summary>A random value that is the same in every try.</summary>
    public string Nonce { get; init; } = "";

    /// <summary>The time of the first try.</summary>
    public DateTimeOffset FirstTriedAt { get; init; }

    /// <summary>An earlier try may have arrived.</summary>
    public bool IsRetry { get; init; }
}
