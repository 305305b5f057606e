using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Sources.Polling;
using Microsoft.AspNetCore.DataProtection;

namespace BusyBirdNet.Sources;

/// <summary>Takes the secrets out of sources, so that a backup may leave this machine.</summary>
public sealed class SourceBackup(IDocumentStore store, IDataProtectionProvider protection)
{
    private readonly SourceDocuments documents = new(store, protection);

    /// <summary>
    /// A source of the configuration file without its secrets. One that had any is paused until they are put back.
    /// </summary>
    public static JsonElement WithoutSecrets(JsonElement configuredSource)
    {
        if (configuredSource.ValueKind != JsonValueKind.Object)
        {
            return configuredSource;
        }

        var settings = SettingsBinder.Bind<SourceSettings>(configuredSource);
        var shareable = settings.Shareable();
        if (!settings.HasMoreThan(shareable))
        {
            return configuredSource;
        }

        var overrides = new
        {
            shareable.Url,
            shareable.Username,
            Headers = shareable.Headers.Count > 0 ? shareable.Headers : null,

            // Without its login the source would default to another stream.
            Stream = settings.Type is null ? settings.Stream : settings.Completed().Stream,
            Paused = true,
        };
        var withoutSecretKeys = configuredSource.Without([.. SourceSettings.SecretKeys]);
        return SettingsJson.Overlay(withoutSecretKeys, JsonSerializer.SerializeToElement(overrides));
    }

    /// <summary>
    /// A stored document with no secret and nothing encrypted, so that a server with other keys can load it.
    /// Documents that are not about sources come back unchanged.
    /// </summary>
    public JsonElement Portable(string kind, JsonElement document) => documents.ToPortable(kind, document);
}
