namespace BusyBirdNet.Core;

/// <summary>Why something was refused. The API chooses its HTTP status by this.</summary>
public enum Refusal
{
    Invalid,
    Unauthenticated,
    Forbidden,
    NotFound,
    Conflict,
    TooLarge,
    TooMany,
    DiskFull,
    Unavailable,
}

/// <summary>A failure whose message is one plain sentence, fit to show to whoever asked.</summary>
public sealed class RefusedException(string message, Refusal reason = Refusal.Invalid, Exception? cause = null)
    : Exception(message, cause)
{
    public Refusal Reason { get; } = reason;
}
