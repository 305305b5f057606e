using System.Text.Json;
using BusyBirdNet.Api;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Controls;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Managing;
using Microsoft.AspNetCore.Components;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>What opens under a source's row: its health, its buttons, and the form that edits it.</summary>
public partial class SourceDetails
{
    private static readonly string[] LoginKeys = [nameof(SourceSettings.Username), .. SourceSettings.SecretKeys];

    private readonly Outcome outcome = new();

    // Null unless the source is being edited.
    private SettingsDraft? draft;
    private bool isRemoving;
    private bool movesItems = true;
    private bool appliesLevel = true;
    private bool deletesItems;

    [Parameter, EditorRequired]
    public SourceSummary Summary { get; set; } = null!;

    [Parameter]
    public bool StartsEditing { get; set; }

    [Parameter]
    public EventCallback OnChanged { get; set; }

    [Inject]
    private SourceManager Manager { get; set; } = null!;

    [Inject]
    private TimelineCatalog Timelines { get; set; } = null!;

    [Inject]
    private SourceCatalog Sources { get; set; } = null!;

    [Inject]
    private SourcePoller Poller { get; set; } = null!;

    [Inject]
    private TimeProvider Clock { get; set; } = null!;

    private Source Source => Summary.Source;

    private string? TimelineName => Timelines.Find(Source.TimelineId)?.Name;

    private bool HasLogin => LoginKeys.Any(Source.Settings.TypeKeys().ContainsKey);

    private bool IsMoving => draft is not null && draft["Timeline"] != TimelineName;

    protected override void OnInitialized()
    {
        if (StartsEditing && !Source.Managed)
        {
            draft = CreateDraft();
        }
    }

    private string DescribeOrigin()
    {
        var kind = SourceTypes.Find(Source.Type);
        var typePrefix = kind is null || kind == SourceTypes.Default ? "" : $"{kind.Label} · ";
        var managedSuffix = Source.Managed ? " · managed by the configuration file" : "";
        return typePrefix + Source.Settings.MaskedUrl() + managedSuffix;
    }

    private string DescribeLastCheck()
    {
        var health = Source.Health;
        if (health.LastAttempt is not { } attempt)
        {
            return "Not checked yet.";
        }

        var checkedAt = $"Last checked {RelativeTime(attempt)}.";
        var hasStoppedWorking = health.Error is not null && health.LastSuccess is not null;
        return hasStoppedWorking ? $"{checkedAt} It last worked {RelativeTime(health.LastSuccess!.Value)}." : checkedAt;
    }

    private string DescribeNextCheck()
    {
        if (Source.Health.Polling)
        {
            var stream = SourceTypes.Find(Source.Type)?.FindStream(Source.Settings.Stream, loggedIn: true);
            return stream?.IsLive == true ? "Listening." : "Checking now…";
        }

        if (Source.Health.NextPoll is not { } next)
        {
            return "Paused.";
        }

        return next <= Clock.GetUtcNow() ? "Next check is due." : $"Next check {RelativeTime(next)}.";
    }

    private string DescribeRepeatedFailures() =>
        Source.Health.Failures > 1 ? $"It has failed {Source.Health.Failures} times in a row." : "";

    private string RelativeTime(DateTimeOffset time) => SourceWording.RelativeTime(time, Clock.GetUtcNow());

    private void ToggleEditing()
    {
        isRemoving = false;
        draft = draft is null ? CreateDraft() : null;
    }

    // The draft starts without the secrets, so that they never reach the page.
    private SettingsDraft CreateDraft()
    {
        var values = new Dictionary<string, object?>(Source.Settings.ShownKeys())
        {
            ["Type"] = Source.Settings.Type,
            ["Timeline"] = TimelineName,
        };
        return new SettingsDraft(values);
    }

    private Task RefreshAsync() =>
        RunAsync(async () =>
        {
            var arrived = await Poller.RefreshAsync(Source.Id, CancellationToken.None);
            return arrived > 0 ? $"{SourceWording.Items(arrived)} arrived." : "Nothing new.";
        });

    private Task SetPausedAsync(bool paused) => ChangeAsync(new { Paused = paused });

    private Task TrustAsync(string fingerprint) => ChangeAsync(new { Certificate = fingerprint });

    private Task ForgetLoginAsync()
    {
        var clearedKeys = LoginKeys.ToDictionary(key => key, _ => (string?)null);
        return ChangeAsync(clearedKeys);
    }

    private Task ChangeAsync(object changes) =>
        RunAsync(async () =>
        {
            await Sources.ChangeAsync(Source.Id, JsonSerializer.SerializeToElement(changes));
            return "";
        });

    private async Task SaveAsync()
    {
        if (draft is not null)
        {
            await RunAsync(() => SaveDraftAsync(draft));
        }
    }

    private async Task<string> SaveDraftAsync(SettingsDraft form)
    {
        // The timeline is a field of the form, but not one of the source's settings.
        var changes = form.SourceChanges().Without("Timeline").WithUnmaskedUrl(Source.Settings);
        var timeline = Timelines.Find(form["Timeline"]);
        var changesLevel = changes.TryGetProperty(nameof(SourceSettings.Level), out _);
        var effects = new StatusEffects(Move: movesItems, Relevel: changesLevel && appliesLevel);
        var affected = await Task.Run(() => Manager.ChangeAsync(Source.Id, changes, timeline, effects));
        draft = null;
        return $"Saved. {SourceWording.Describe(affected)}".TrimEnd();
    }

    private Task RemoveAsync() =>
        RunAsync(async () =>
        {
            await Task.Run(() => Manager.RemoveAsync(Source.Id, deletesItems));
            return "";
        });

    private async Task RunAsync(Func<Task<string>> action)
    {
        await outcome.RunAsync(action);
        await OnChanged.InvokeAsync();
    }
}
