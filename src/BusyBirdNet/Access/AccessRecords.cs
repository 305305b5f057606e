using System.Text.Json.Serialization;

namespace BusyBirdNet.Access;

/// <summary>A token as it is stored.</summary>
/// <param name="Hash">SHA-256 of the secret, which is random and long enough to need no slow hash.</param>
/// <param name="Timelines">The names of the timelines that the token is limited to; none means all.</param>
/// <param name="Threshold">The lowest level that an app gets with the token; null for all.</param>
internal sealed record Token(
    string Id,
    string Name,
    string Hash,
    Scope Scope,
    IReadOnlyList<string> Timelines,
    DateTimeOffset CreatedAt,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] int? Threshold = null
);

/// <summary>The content of <c>access.json</c>: everything that decides who gets in.</summary>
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
