using System.Security.Cryptography;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using Microsoft.AspNetCore.Identity;

namespace BusyBirdNet.Access;

/// <summary>The owner's password, and the logins made with it.</summary>
internal sealed class OwnerPassword(AccessFile file)
{
    private const int MaxLogins = 50;
    private static readonly PasswordHasher<OwnerPassword> Hasher = new();

    public bool IsSet => file.Read().PasswordHash is not null;

    /// <summary>Sets the password, or removes it if null is given. Either ends every login.</summary>
    public void Set(string? password)
    {
        if (password is { Length: < ServerSettings.MinPasswordLength })
        {
            throw new RefusedException(
                $"The password must have at least {ServerSettings.MinPasswordLength} characters."
            );
        }

        var hash = password is null ? null : Hasher.HashPassword(this, password);
        file.Update(records => records with { PasswordHash = hash, Logins = [] });
    }

    /// <summary>Sets the password only if it differs, so that a restart ends no login.</summary>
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
        var updated = file.Update(records =>
        {
            // The password may have been changed while this one was being checked.
            if (records.PasswordHash != hash)
            {
                return records;
            }

            return records with
            {
                Logins = [.. records.Logins.TakeLast(MaxLogins - 1), id],
            };
        });
        return updated.Logins.Contains(id) ? id : null;
    }

    public void LogOut(string id) =>
        file.Update(records => records with { Logins = [.. records.Logins.Where(login => login != id)] });

    private bool Matches(string? hash, string password) =>
        hash is not null && Hasher.VerifyHashedPassword(this, hash, password) != PasswordVerificationResult.Failed;
}
