using System.Security.Cryptography;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using Microsoft.AspNetCore.Identity;

namespace BusyBirdNet.Access;

/// <summary>The owner's password, and the logins made with it.</summary>
internal sealed class OwnerPassword(AccessFile file)
{
    private const int MostLogins = 50;

    private static readonly PasswordHasher<OwnerPassword> Hasher = new();

    public bool IsSet => file.Read().PasswordHash is not null;

    /// <summary>Sets it, or with null removes it. Either ends every login.</summary>
    public void Set(string? password)
    {
        var hash =
            password is null ? null
            : password.Length >= ServerSettings.MinPasswordLength ? Hasher.HashPassword(this, password)
            : throw new RefusedException(
                $"The password must have at least {ServerSettings.MinPasswordLength} characters."
            );
        file.Update(records => records with { PasswordHash = hash, Logins = [] });
    }

    /// <summary>Sets it only if it differs, so that a restart ends no login.</summary>
    public void Ensure(string password)
    {
        if (!Matches(file.Read().PasswordHash, password))
        {
            Set(password);
        }
    }

    /// <summary>The id of a new login, or null if the password is wrong.</summary>
    public string? LogIn(string password)
    {
        var hash = file.Read().PasswordHash;
        if (!Matches(hash, password))
        {
            return null;
        }

        var id = RandomNumberGenerator.GetHexString(32, lowercase: true);
        var after = file.Update(records =>
            records.PasswordHash == hash
                ? records with
                {
                    Logins = [.. records.Logins.TakeLast(MostLogins - 1), id],
                }
                : records
        );
        return after.Logins.Contains(id) ? id : null;
    }

    public void LogOut(string id) =>
        file.Update(records => records with { Logins = [.. records.Logins.Where(login => login != id)] });

    private bool Matches(string? hash, string password) =>
        hash is not null && Hasher.VerifyHashedPassword(this, hash, password) != PasswordVerificationResult.Failed;
}
