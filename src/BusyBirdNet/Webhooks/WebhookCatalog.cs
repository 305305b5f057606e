using System.Collections.Concurrent;
using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using Microsoft.AspNetCore.DataProtection;

namespace BusyBirdNet.Webhooks;

/// <summary>The webhooks that exist, at most one for each timeline, and how far each has got.</summary>
internal sealed class WebhookCatalog(
    IDocumentStore documents,
    IStatusStore store,
    TimelineCatalog timelines,
    IDataProtectionProvider protection
) : IDisposable
{
    public const string Kind = "webhooks";

    private readonly IDataProtector protector = protection.CreateProtector("BusyBirdNet.Webhooks");
    private readonly ConcurrentDictionary<int, Webhook> hooks = new();
    private readonly SemaphoreSlim writeLock = new(1);

    /// <summary>Raised when a webhook is added, changed or removed, or starts or stops failing.</summary>
    public event Action? Changed;

    public IEnumerable<Webhook> All => hooks.Values.Where(hook => timelines.Find(hook.TimelineId) is not null);

    public Webhook? Find(int timelineId) => hooks.GetValueOrDefault(timelineId);

    /// <summary>Loads the webhooks of the configuration file, and then the stored ones of other timelines.</summary>
    public async Task OpenAsync(IReadOnlyDictionary<string, WebhookSettings> fromFile)
    {
        var storedByTimeline = documents.ReadAll<StoredWebhook>(Kind).ToDictionary(stored => stored.TimelineId);
        foreach (var (timelineName, settings) in fromFile)
        {
            var timelineId = timelines.Find(timelineName)!.Id;
            var sentUpTo = storedByTimeline.GetValueOrDefault(timelineId)?.SentUpTo ?? store.LastSequence;
            var hook = new Webhook(timelineId, settings, Managed: true, sentUpTo);
            hooks[timelineId] = hook;
            await SaveAsync(hook);
        }

        var notInFile = storedByTimeline.Values.Where(stored => !hooks.ContainsKey(stored.TimelineId));
        foreach (var stored in notInFile)
        {
            await RestoreAsync(stored);
        }
    }

    /// <summary>
    /// Sets the keys that are given and leaves the rest; null removes the webhook. A new webhook starts with what
    /// arrives next.
    /// </summary>
    public Task ChangeAsync(Timeline timeline, JsonElement? changes) =>
        writeLock.InTurnAsync(() => ChangeUnderLockAsync(timeline.Id, changes));

    /// <summary>Notes how a call went. Nothing is stored if the webhook has been changed meanwhile.</summary>
    public Task RecordAsync(Webhook hook, long sentUpTo, string? error) =>
        writeLock.InTurnAsync(() => RecordUnderLockAsync(hook, sentUpTo, error));

    public void Dispose() => writeLock.Dispose();

    private static string DocumentKey(int timelineId) => timelineId.ToString(CultureInfo.InvariantCulture);

    private async Task RestoreAsync(StoredWebhook stored)
    {
        // The webhook has been taken out of the configuration file, or its timeline is gone.
        if (stored.Sealed is null || timelines.Find(stored.TimelineId) is null)
        {
            await documents.RemoveAsync(Kind, DocumentKey(stored.TimelineId));
            return;
        }

        var settings = Decrypt(stored.Sealed);
        hooks[stored.TimelineId] = new Webhook(stored.TimelineId, settings ?? new(), Managed: false, stored.SentUpTo)
        {
            Error = settings is null ? "Its address cannot be read, as the keys are lost; set it again." : null,
        };
    }

    private async Task ChangeUnderLockAsync(int timelineId, JsonElement? changes)
    {
        var current = Find(timelineId);
        if (current is { Managed: true })
        {
            throw new RefusedException(
                "This webhook is managed by the configuration file; change it there.",
                Refusal.Conflict
            );
        }

        if (changes is null)
        {
            await documents.RemoveAsync(Kind, DocumentKey(timelineId));
            hooks.TryRemove(timelineId, out _);
        }
        else
        {
            var hook = WithChanges(timelineId, current, changes.Value);
            await SaveAsync(hook);
            hooks[timelineId] = hook;
        }

        Changed?.Invoke();
    }

    private Webhook WithChanges(int timelineId, Webhook? current, JsonElement changes)
    {
        var currentJson = JsonSerializer.SerializeToElement(current?.Settings, SettingsJson.Options);
        var settings = SettingsBinder.Bind<WebhookSettings>(SettingsJson.Overlay(currentJson, changes));

        // A lower level must not send the statuses that the higher one skipped, so it starts with what arrives next.
        if (current is null || settings.MinLevel < current.Settings.MinLevel)
        {
            return new Webhook(timelineId, settings, Managed: false, store.LastSequence);
        }

        return new Webhook(timelineId, settings, Managed: false, current.SentUpTo);
    }

    private async Task RecordUnderLockAsync(Webhook hook, long sentUpTo, string? error)
    {
        var hasAdvanced = sentUpTo != hook.SentUpTo;
        var hasErrorChanged = error != hook.Error;
        hook.SentUpTo = sentUpTo;
        hook.Error = error;

        if (hasAdvanced && ReferenceEquals(Find(hook.TimelineId), hook))
        {
            await SaveAsync(hook);
        }

        if (hasErrorChanged)
        {
            Changed?.Invoke();
        }
    }

    private Task SaveAsync(Webhook hook)
    {
        var encrypted = hook.Managed ? null : Encrypt(hook.Settings);
        var stored = new StoredWebhook(hook.TimelineId, encrypted, hook.SentUpTo);
        return documents.WriteAsync(Kind, DocumentKey(hook.TimelineId), stored);
    }

    private string Encrypt(WebhookSettings settings) =>
        protector.Protect(JsonSerializer.Serialize(settings, SettingsJson.Options));

    /// <summary>Null if the key that encrypted the settings is lost.</summary>
    private WebhookSettings? Decrypt(string text)
    {
        try
        {
            return JsonSerializer.Deserialize<WebhookSettings>(protector.Unprotect(text), SettingsJson.Options);
        }
        catch (CryptographicException)
        {
            return null;
        }
    }

    /// <summary>A webhook as a document of the store.</summary>
    /// <param name="Sealed">The encrypted settings; null for a webhook of the configuration file.</param>
    private sealed record StoredWebhook(int TimelineId, string? Sealed, long SentUpTo);
}
