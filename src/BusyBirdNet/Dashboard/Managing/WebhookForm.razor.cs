using System.Text.Json;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Controls;
using BusyBirdNet.Text;
using BusyBirdNet.Webhooks;
using Microsoft.AspNetCore.Components;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>Sets, changes and removes a timeline's webhook, and shows its last error.</summary>
public partial class WebhookForm
{
    private static readonly Choice[] FormatChoices =
    [
        new("json", "Whole statuses, as JSON"),
        new("text", "A line of text, as ntfy takes"),
    ];

    private readonly Outcome outcome = new();
    private SettingsDraft? draft;

    [Parameter]
    public int TimelineId { get; set; }

    [Inject]
    private WebhookCatalog Webhooks { get; set; } = null!;

    protected override void OnInitialized()
    {
        base.OnInitialized();
        if (RendererInfo.IsInteractive)
        {
            Webhooks.Changed += OnChange;
        }
    }

    protected override void OnDispose() => Webhooks.Changed -= OnChange;

    private static string Describe(Webhook? webhook)
    {
        if (webhook is null)
        {
            return "Sends what matters on to your phone or a script, as it arrives.";
        }

        var settings = webhook.Settings;
        return $"Arrivals from level {Wording.Level(settings.MinLevel)} up are sent to {settings.Site()}.";
    }

    private SettingsDraft GetOrStartDraft(Webhook? webhook)
    {
        if (draft is null)
        {
            // The address and the token are left out, so that they never reach the page.
            var settings = webhook?.Settings ?? new WebhookSettings();
            draft = new SettingsDraft(new { settings.MinLevel, settings.Format });
        }

        return draft;
    }

    private Task RemoveAsync(Timeline timeline) => ChangeAsync(timeline, changes: null);

    private Task ChangeAsync(Timeline timeline, JsonElement? changes) =>
        outcome.RunAsync(async () =>
        {
            await Webhooks.ChangeAsync(timeline, changes);
            draft = null;
        });
}
