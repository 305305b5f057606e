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

/// <summary>A timeline's webhook as it runs. Changing its settings makes a new one.</summary>
internal sealed record Webhook(int TimelineId, WebhookSettings Settings, bool Managed, long SentUpTo)
{
    /// <summary>The last arrival that has been dealt with.</summary>
    public long SentUpTo { get; set; } = SentUpTo;

    /// <summary>Why the last call failed, or null.</summary>
    public string? Error { get; set; }
}

/// <summary>The webhooks that exist, one a timeline, and how far each has got.</summary>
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
    private readonly SemaphoreSlim writing = new(1);

    /// <summary>Raised when one comes, goes, or starts or stops failing.</summary>
    public event Action? Changed;

    public IEnumerable<Webhook> All => hooks.Values.Where(hook => timelines.Find(hook.TimelineId) is not null);

    public Webhook? Find(int timelineId) => hooks.GetValueOrDefault(timelineId);

    public async Task OpenAsync(IReadOnlyDictionary<string, WebhookSettings> fromFile)
    {
        var stored = documents.ReadAll<Stored>(Kind).ToDictionary(record => record.TimelineId);
        foreach (var (name, settings) in fromFile)
        {
            var id = timelines.Find(name)!.Id;
            await SaveAsync(
                hooks[id] = new Webhook(
                    id,
                    settings,
                    true,
                    stored.GetValueOrDefault(id)?.SentUpTo ?? store.LastSequence
                )
            );
        }

        foreach (var (id, record) in stored.Where(record => !hooks.ContainsKey(record.Key)))
        {
            if (record.Sealed is null || timelines.Find(id) is null)
            {
                await documents.RemoveAsync(Kind, Key(id));
            }
            else
            {
                var settings = Unseal(record.Sealed);
                hooks[id] = new Webhook(id, settings ?? new(), false, record.SentUpTo)
                {
                    Error = settings is null ? "Its address cannot be read, as the keys are lost; set it again." : null,
                };
            }
        }
    }

    /// <summary>Sets the keys given and leaves the rest; null removes the webhook. A new one starts with what arrives next.</summary>
    public Task ChangeAsync(Timeline timeline, JsonElement? changes) =>
        writing.InTurnAsync(async () =>
        {
            var before = Find(timeline.Id) is { Managed: true }
                ? throw new RefusedException(
                    "This webhook is managed by the configuration file; change it there.",
                    Refusal.Conflict
                )
                : Find(timeline.Id);
            if (changes is null)
            {
                await documents.RemoveAsync(Kind, Key(timeline.Id));
                hooks.TryRemove(timeline.Id, out _);
            }
            else
            {
                var settings = SettingsBinder.Bind<WebhookSettings>(
                    SettingsJson.Overlay(
                        JsonSerializer.SerializeToElement(before?.Settings, SettingsJson.Options),
                        changes.Value
                    )
                );

                // A lower level must not send what the higher one passed over.
                var hook = new Webhook(
                    timeline.Id,
                    settings,
                    false,
                    settings.MinLevel >= before?.Settings.MinLevel ? before.SentUpTo : store.LastSequence
                );
                await SaveAsync(hook);
                hooks[timeline.Id] = hook;
            }

            Changed?.Invoke();
        });

    /// <summary>Notes how a call went, unless the webhook has been changed meanwhile.</summary>
    public Task RecordAsync(Webhook hook, long sentUpTo, string? error) =>
        writing.InTurnAsync(async () =>
        {
            var (moved, differs) = (sentUpTo != hook.SentUpTo, error != hook.Error);
            (hook.SentUpTo, hook.Error) = (sentUpTo, error);
            await (moved && ReferenceEquals(Find(hook.TimelineId), hook) ? SaveAsync(hook) : Task.CompletedTask);
            if (differs)
            {
                Changed?.Invoke();
            }
        });

    public void Dispose() => writing.Dispose();

    private static string Key(int timelineId) => timelineId.ToString(CultureInfo.InvariantCulture);

    private Task SaveAsync(Webhook hook) =>
        documents.WriteAsync(
            Kind,
            Key(hook.TimelineId),
            new Stored(
                hook.TimelineId,
                hook.Managed ? null : protector.Protect(JsonSerializer.Serialize(hook.Settings, SettingsJson.Options)),
                hook.SentUpTo
            )
        );

    private WebhookSettings? Unseal(string text)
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

    /// <param name="Sealed">Null for one of the configuration file.</param>
    private sealed record Stored(int TimelineId, string? Sealed, long SentUpTo);
}
