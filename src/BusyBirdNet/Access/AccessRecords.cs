namespace BusyBirdNet.Access;

/// <summary>Each takes in <see cref="Read"/>, and <see cref="Admin"/> takes in <see cref="Write"/>.</summary>
internal enum Scope
{
    Read,
    Write,
    Admin,

    /// <summary>Speaks in the owner's name on other networks, so no other scope takes it in.</summary>
    Send,
}

/// <param name="Hash">SHA-256 of the secret, which is random and long enough to need no slow hash.</param>
/// <param name="Timelines">The names that it is limited to; none means all.</param>
internal sealed record Token(
    string Id,
    string Name,
    string Hash,
    Scope Scope,
    IReadOnlyList<string> Timelines,
    DateTimeOffset CreatedAt
);

/// <summary>All that decides who gets in.</summary>
/// <param name="Logins">The ids of the browsers that are logged in, oldest first.</param>
internal sealed record AccessRecords(
    int Version,
    string? PasswordHash,
    IReadOnlyList<string> Logins,
    IReadOnlyList<Token> Tokens
)
{
    public const int CurrentVersion = 1;

    public static AccessRecords None { get; } = new(CurrentVersion, null, [], []);
}
