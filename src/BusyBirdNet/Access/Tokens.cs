using System.Security.Cryptography;
using System.Text;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Access;

/// <summary>A token as it may be shown.</summary>
/// <param name="Token">The secret. It is given once, when the token is made.</param>
internal sealed record TokenView(
    string Id,
    string Name,
    Scope Scope,
    IReadOnlyList<string> Timelines,
    DateTimeOffset CreatedAt,
    int? Threshold = null,
    string? Token = null
);

/// <summary>Makes, finds and revokes the tokens that scripts and apps log in with.</summary>
internal sealed class Tokens(AccessFile file, TimeProvider clock)
{
    // Letters and digits only, so that a secret can stand in an address as it is. 43 of them hold 256 bits.
    private const string SecretAlphabet = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    private const int SecretLength = 43;

    public IReadOnlyList<TokenView> All => [.. file.Read().Tokens.Select(ToView)];

    public Token? Find(string secret)
    {
        var hash = Hash(secret);
        return file.Read().Tokens.FirstOrDefault(token => token.Hash == hash);
    }

    public TokenView Create(TokenRequest request)
    {
        if (request.Check().FirstOrDefault() is { } problem)
        {
            throw problem.ToRefusal();
        }

        var id = RandomNumberGenerator.GetHexString(8, lowercase: true);
        var secret = "bb_" + RandomNumberGenerator.GetString(SecretAlphabet, SecretLength);
        var timelines = request.Timelines.Distinct().ToList();
        var token = new Token(
            id,
            request.Name,
            Hash(secret),
            request.Scope,
            timelines,
            clock.GetUtcNow(),
            request.Threshold
        );
        file.Update(records => Add(records, token));
        return ToView(token) with { Token = secret };
    }

    public void Revoke(string idOrName) => file.Update(records => Remove(records, idOrName));

    private static AccessRecords Add(AccessRecords records, Token token)
    {
        if (records.Tokens.Any(other => other.Name == token.Name))
        {
            throw new RefusedException(
                $"There is already a token named {Excerpt.Quote(token.Name)}.",
                Refusal.Conflict
            );
        }

        return records with
        {
            Tokens = [.. records.Tokens, token],
        };
    }

    private static AccessRecords Remove(AccessRecords records, string idOrName)
    {
        var revoked = records.Tokens.FirstOrDefault(token => token.Id == idOrName)
            ?? records.Tokens.FirstOrDefault(token => token.Name == idOrName);
        if (revoked is null)
        {
            // The message does not repeat what was given, as that may be the secret itself.
            throw new RefusedException("There is no token with that id or name.", Refusal.NotFound);
        }

        return records with
        {
            Tokens = [.. records.Tokens.Where(token => token.Id != revoked.Id)],
        };
    }

    private static string Hash(string secret) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(secret)));

    private static TokenView ToView(Token token) =>
        new(token.Id, token.Name, token.Scope, token.Timelines, token.CreatedAt, token.Threshold);
}
