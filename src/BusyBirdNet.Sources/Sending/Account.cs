using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Sources.Sending;

/// <summary>A login on a network, as one or more sources hold it. Without a login it can still read a thread.</summary>
public sealed class Account
{
    internal Account(string id, Sender sender, SourceSettings settings, IReadOnlyList<Source> sources, bool hasLogin) =>
        (Id, Sender, Settings, Sources, HasLogin) = (id, sender, settings, sources, hasLogin);

    public string Id { get; }

    public bool HasLogin { get; }

    /// <summary>The first is the one whose login is used.</summary>
    public IReadOnlyList<Source> Sources { get; }

    public SourceKind Kind => Settings.Kind;

    public Abilities Abilities => Kind.Abilities!;

    public string Host => Settings.Address.Authority;

    internal Sender Sender { get; }

    internal SourceSettings Settings { get; }

    /// <summary>What stays the same when its token is replaced.</summary>
    internal string Server => $"{Kind.Name} {Host}";

    public bool Can(Verb verb) => HasLogin && Abilities.Verbs.Contains(verb);
}

/// <summary>The timelines whose statuses and logins a caller may use.</summary>
/// <param name="IsLimited">It may not use what belongs to no timeline.</param>
public sealed record Permit(IReadOnlyList<Timeline> Timelines, bool IsLimited)
{
    internal bool Covers(int timelineId) => !IsLimited || Timelines.Any(timeline => timeline.Id == timelineId);
}

/// <summary>What a server says of an account and of its own rules.</summary>
public sealed record Profile(string? UserId = null, string? Handle = null)
{
    /// <summary>The longest post, in the network's own unit. Null if there is no limit, or only the server knows it.</summary>
    public int? Limit { get; init; }

    /// <summary>What any address counts for, if not for its own length.</summary>
    public int? LinkLength { get; init; }

    /// <summary>For how many minutes the server knows a repeated post by its key.</summary>
    public int KeyMinutes { get; init; }

    public DateTimeOffset AskedAt { get; init; }
}
