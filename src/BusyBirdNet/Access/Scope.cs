namespace BusyBirdNet.Access;

/// <summary>What a token may do. Every scope includes <see cref="Read"/>.</summary>
internal enum Scope
{
    Read,
    Write,

    /// <summary>Includes <see cref="Write"/>.</summary>
    Admin,

    /// <summary>Posts in the owner's name on other networks, so no other scope includes it.</summary>
    Send,

    /// <summary>Makes any request of an account's server. It includes <see cref="Send"/>, and no other includes it.</summary>
    Call,
}
