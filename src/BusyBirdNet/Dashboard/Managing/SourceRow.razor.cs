using System.Text.Json;
using BusyBirdNet.Api;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Controls;
using BusyBirdNet.Sources;
using BusyBirdNet.Text;
using Microsoft.AspNetCore.Components;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>One source in the list: its health, its buttons, and the form that edits it.</summary>
public partial class SourceRow
{
    private const int JustNowSeconds = 45;

    private static readonly string[] LoginKeys = [nameof(SourceSettings.Username), .. SourceSettings.SecretKeys];

    private readonly Outcome outcome = new();

    // Null unless the source is being edited.
    private SettingsDraft? draft;
    private bool isRemoving;

    [Parameter, EditorRequired]
    public Source Source { get; set; } = null!;

    [Parameter]
    public bool ShowTimelineName { get; set; }

    [Inject]
    private TimelineCatalog Timelines { get; set; } = null!;

    [Inject]
    private SourceCatalog Sources { get; set; } = null!;

    [Inject]
    private SourcePoller Poller { get; set; } = null!;

    [Inject]
    private TimeProvider Clock { get; set; } = null!;

    private string? TimelineName => Timelines.Find(Source.TimelineId)?.Name;

    private bool HasLogin => LoginKeys.Any(Source.Settings.TypeKeys().ContainsKey);

    private string DotState
    {
        get
        {
            if (Source.Settings.Paused || Source.Health.LastAttempt is null)
            {
                return "idle";
            }

            return Source.Health.Error is null ? "well" : "failing";
        }
    }

    private string DescribeOrigin()
    {
        var kind = SourceTypes.Find(Source.Type);
        var typePrefix = kind is null || kind == SourceTypes.Default ? "" : $"{kind.Label} · ";
        var managedSuffix = Source.Managed ? " · managed by the configuration file" : "";
        return typePrefix + Source.Settings.MaskedUrl() + managedSuffix;
    }

    private string DescribeLastRead() =>
        Source.Health.LastSuccess is { } time ? $"Last read {RelativeTime(time)}." : "Not read yet.";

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

    private string RelativeTime(DateTimeOffset time)
    {
        var secondsAhead = (time - Clock.GetUtcNow()).TotalSeconds;
        if (secondsAhead > 0)
        {
            return $"in {Wording.Duration(secondsAhead)}";
        }

        var secondsAgo = -secondsAhead;
        return secondsAgo < JustNowSeconds ? "just now" : $"{Wording.Duration(secondsAgo)} ago";
    }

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
        outcome.RunAsync(async () =>
        {
            var arrived = await Poller.RefreshAsync(Source.Id, CancellationToken.None);
            return arrived > 0 ? $"{Wording.Statuses(arrived)} arrived." : "Nothing new.";
        });

    private Task SetPausedAsync(bool paused) => ChangeAsync(new { Paused = paused });

    private Task ForgetLoginAsync()
    {
        var clearedKeys = LoginKeys.ToDictionary(key => key, _ => (string?)null);
        return ChangeAsync(clearedKeys);
    }

    private Task ChangeAsync(object changes) =>
        outcome.RunAsync(() => Sources.ChangeAsync(Source.Id, JsonSerializer.SerializeToElement(changes)));

    private async Task SaveAsync()
    {
        if (draft is null)
        {
            return;
        }

        await outcome.RunAsync(async () =>
        {
            // The timeline is a field of the form, but not one of the source's settings.
            var changes = draft.SourceChanges().Without("Timeline");
            var timeline = Timelines.Find(draft["Timeline"]);
            await Sources.ChangeAsync(Source.Id, changes, timeline);
            draft = null;
            return "Saved.";
        });
    }

    private Task RemoveAsync() => outcome.RunAsync(() => Sources.RemoveAsync(Source.Id));
}
