namespace BusyBirdNet.Sources.Sending;

/// <summary>What a server says of an account and of its own rules. <see cref="Profiles"/> stores these.</summary>
public sealed record Profile(string? UserId = null, string? Handle = null)
{
    /// <summary>The longest post, in the network's unit. Null if there is no limit, or it is unknown.</summary>
    public int? Limit { get; init; }

    /// <summary>The length that every address counts as, or null if each counts as written.</summary>
    public int? LinkLength { get; init; }

    /// <summary>For how many minutes the server recognises a repeated post by its idempotency key.</summary>
    public int KeyMinutes { get; init; }

    /// <summary>Who sees the account's posts unless it says otherwise. A reply is never more open than this.</summary>
    public Visibility DefaultVisibility { get; init; }

    /// <summary>The size of the largest picture, or null if it is unknown.</summary>
    public int? MaxPictureBytes { get; init; }

    /// <summary>The server has quotes of its own.</summary>
    public bool TakesQuotes { get; init; }

    /// <summary>The server can keep a post to its own users.</summary>
    public bool TakesLocal { get; init; }

    /// <summary>Which of the servers that speak the network's API this is, in its sender's words.</summary>
    public string? Dialect { get; init; }

    public DateTimeOffset AskedAt { get; init; }

    /// <summary>Tells a stored profile that was made by an earlier build, which asked for less.</summary>
    public int Revision { get; init; }
}
