using System.Security.Cryptography;
using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using Microsoft.AspNetCore.DataProtection;

namespace BusyBirdNet.Push;

/// <summary>Stores push's documents encrypted, as each of them holds a secret.</summary>
internal sealed class SealedDocuments(IDocumentStore documents, IDataProtectionProvider protection)
{
    private readonly IDataProtector protector = protection.CreateProtector("BusyBirdNet.Push");

    /// <summary>A document is null if the key that encrypted it is lost.</summary>
    public IEnumerable<(string Key, T? Document)> ReadAll<T>(string kind)
        where T : class => documents.ReadAll<Envelope>(kind).Select(stored => (stored.Key, Open<T>(stored)));

    public Task WriteAsync<T>(string kind, string key, T document)
    {
        var json = JsonSerializer.Serialize(document, SettingsJson.Options);
        return documents.WriteAsync(kind, key, new Envelope(key, protector.Protect(json)));
    }

    public Task RemoveAsync(string kind, string key) => documents.RemoveAsync(kind, key);

    private T? Open<T>(Envelope envelope)
        where T : class
    {
        try
        {
            return JsonSerializer.Deserialize<T>(protector.Unprotect(envelope.Sealed), SettingsJson.Options);
        }
        catch (CryptographicException)
        {
            return null;
        }
    }

    private sealed record Envelope(string Key, string Sealed);
}
