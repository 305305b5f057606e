using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Sources.Polling;
using Microsoft.AspNetCore.DataProtection;

namespace BusyBirdNet.Sources;

/// <summary>Sources in a form that may leave this machine.</summary>
public sealed class SourceBackup(IDocumentStore store, IDataProtectionProvider protection)
{
    private readonly SourceDocuments documents = new(store, protection);

    /// <summary>A source of the configuration file without its secrets. One that had any is paused until the file has them again.</summary>
    public static JsonElement WithoutSecrets(JsonElement configuredSource)
    {
        if (configuredSource.ValueKind != JsonValueKind.Object)
        {
            return configuredSource;
        }

        var settings = SettingsBinder.Bind<SourceSettings>(configuredSource);
        var open = settings.Shareable();
        if (!settings.HasMoreThan(open))
        {
            return configuredSource;
        }

        // Without its login it would default to another stream.
        var kept = new
        {
            open.Url,
            open.Username,
            Headers = open.Headers.Count > 0 ? open.Headers : null,
            Stream = settings.Type is null ? settings.Stream : settings.Completed().Stream,
            Paused = true,
        };
        return SettingsJson.Overlay(
            configuredSource.Without([.. SourceSettings.SecretKeys]),
            JsonSerializer.SerializeToElement(kept)
        );
    }

    /// <summary>A stored document with no secret and nothing sealed, which a server with other keys loads. Other kinds come back as they are.</summary>
    public JsonElement Portable(string kind, JsonElement document) => documents.Portable(kind, document);
}
