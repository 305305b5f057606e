using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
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

        var whole = TryBind(configuredSource);
        var settings = whole ?? ReadPartsWithSecrets(configuredSource);
        var shareable = settings.Shareable();
        if (!settings.HasMoreThan(shareable))
        {
            return configuredSource;
        }

        var overrides = new
        {
            Url = shareable.Url.Length > 0 ? shareable.Url : null,
            shareable.Username,
            Headers = shareable.Headers.Count > 0 ? shareable.Headers : null,

            // Without its login the source would default to another stream.
            Stream = whole?.Type is null ? configuredSource.Setting("Stream").Text() : whole.Completed().Stream,
            Paused = true,
        };
        var withoutSecretKeys = configuredSource.Without([.. SourceSettings.SecretKeys]);
        return SettingsJson.Overlay(withoutSecretKeys, JsonSerializer.SerializeToElement(overrides));
    }

    /// <summary>Whether a backup without secrets leaves some of the source's settings out.</summary>
    public static bool HasSecrets(Source source) => source.Settings.HasMoreThan(source.Settings.Shareable());

    /// <summary>
    /// A stored document with no secret and nothing encrypted, so that a server with other keys can load it.
    /// Documents that are not about sources come back unchanged.
    /// </summary>
    public JsonElement Portable(string kind, JsonElement document) => documents.ToPortable(kind, document);

    /// <summary>Null if the source is valid only together with what the environment adds to it.</summary>
    private static SourceSettings? TryBind(JsonElement configuredSource)
    {
        try
        {
            return SettingsBinder.Bind<SourceSettings>(configuredSource);
        }
        catch (RefusedException)
        {
            return null;
        }
    }

    /// <summary>Reads the keys that may hold a secret, and checks nothing.</summary>
    private static SourceSettings ReadPartsWithSecrets(JsonElement source)
    {
        string? Text(string key) => source.Setting(key).Text();

        var headers = source.Setting(nameof(SourceSettings.Headers));
        var headerMembers = headers.ValueKind == JsonValueKind.Object ? headers.EnumerateObject().ToList() : [];
        return new SourceSettings
        {
            Username = Text(nameof(SourceSettings.Username)),
            Password = Text(nameof(SourceSettings.Password)),
            Url = Text(nameof(SourceSettings.Url)) ?? "",
            Token = Text(nameof(SourceSettings.Token)),
            TokenSecret = Text(nameof(SourceSettings.TokenSecret)),
            ConsumerKey = Text(nameof(SourceSettings.ConsumerKey)),
            ConsumerSecret = Text(nameof(SourceSettings.ConsumerSecret)),
            Headers = headerMembers.ToDictionary(header => header.Name, header => header.Value.Text() ?? ""),
        };
    }
}
