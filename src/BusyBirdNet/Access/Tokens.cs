using System.Security.Cryptography;
using System.Text;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Access;

internal sealed record TokenRequest : IChecked
{
    public string Name { get; init; } = "";

    public Scope Scope { get; init; }

    public IReadOnlyList<string> Timelines { get; init; } = [];

    public IEnumerable<SettingFault> Check()
    {
        if (string.IsNullOrWhiteSpace(Name) || Excerpt.Line(Name, 60) != Name)
        {
            yield return new(nameof(Name), "give it one of up to 60 characters that says what it is for");
        }

        foreach (var problem in Timelines.Select(Timeline.CheckName).OfType<string>())
        {
            yield return new(nameof(Timelines), problem);
        }
    }
}

/// <summary>A token as it may be shown.</summary>
/// <param name="Token">The secret: there when the token is made, and never again.</param>
internal sealed record TokenView(
    string Id,
    string Name,
    Scope Scope,
    IReadOnlyList<string> Timelines,
    DateTimeOffset CreatedAt,
    string? Token = null
);

/// <summary>What scripts log in with.</summary>
internal sealed class Tokens(AccessFile file, TimeProvider clock)
{
    private const string Letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";

    public IReadOnlyList<TokenView> All => [.. file.Read().Tokens.Select(View)];

    public Token? Find(string secret) =>
        Hash(secret) is var hash ? file.Read().Tokens.FirstOrDefault(token => token.Hash == hash) : null;

    public TokenView Create(TokenRequest request)
    {
        // Letters and digits only, so that it can stand in an address as it is.
        var secret = "bb_" + RandomNumberGenerator.GetString(Letters, 43);
        var token = request.Check().FirstOrDefault() is { } fault
            ? throw fault.ToRefusal()
            : new Token(
                RandomNumberGenerator.GetHexString(8, lowercase: true),
                request.Name,
                Hash(secret),
                request.Scope,
                [.. request.Timelines.Distinct()],
                clock.GetUtcNow()
            );
        file.Update(records =>
            records.Tokens.Any(other => other.Name == token.Name)
                ? throw new RefusedException(
                    $"There is already a token named {Excerpt.Quote(token.Name)}.",
                    Refusal.Conflict
                )
                : records with
                {
                    Tokens = [.. records.Tokens, token],
                }
        );
        return View(token) with { Token = secret };
    }

    // What was given is not repeated, as it may be the secret itself.
    public void Revoke(string idOrName) =>
        file.Update(records =>
            (
                records.Tokens.FirstOrDefault(token => token.Id == idOrName)
                ?? records.Tokens.FirstOrDefault(token => token.Name == idOrName)
            )
                is { } revoked
                ? records with
                {
                    Tokens = [.. records.Tokens.Where(token => token.Id != revoked.Id)],
                }
                : throw new RefusedException("There is no token with that id or name.", Refusal.NotFound)
        );

    private static string Hash(string secret) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(secret)));

    private static TokenView View(Token token) =>
        new(token.Id, token.Name, token.Scope, token.Timelines, token.CreatedAt);
}
