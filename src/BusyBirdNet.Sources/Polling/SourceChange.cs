using System.Text.Json;
using BusyBirdNet.Core.Settings;

namespace BusyBirdNet.Sources.Polling;

/// <summary>A change to a source's settings or timeline, and what it means for its cursor and schedule.</summary>
internal sealed class SourceChange
{
    private readonly TrackedSource before;
    private readonly TrackedSource requested;
    private readonly bool movesTimeline;
    private readonly bool changesRequest;

    /// <param name="changes">The settings to set; a null returns one to its default.</param>
    public SourceChange(TrackedSource before, JsonElement changes, int timelineId)
    {
        this.before = before;
        var settings = MergeSettings(before.Source, changes);
        requested = before with { Source = before.Source with { Settings = settings, TimelineId = timelineId } };
        movesTimeline = timelineId != before.Source.TimelineId;
        changesRequest = requested.RequestHash != before.RequestHash;
    }

    public SourceSettings NewSettings => requested.Source.Settings;

    /// <summary>Nothing changes, except perhaps whether the source is paused.</summary>
    public bool OnlyPausesOrResumes =>
        !movesTimeline
        && !changesRequest
        && NewSettings.Name == OldSettings.Name
        && NewSettings.Every == OldSettings.Every
        && NewSettings.Level == OldSettings.Level
        && NewSettings.FullText == OldSettings.FullText
        && NewSettings.FullTextKeep == OldSettings.FullTextKeep
        && NewSettings.FullTextRemove == OldSettings.FullTextRemove;

    public bool MayMakeDuplicate =>
        movesTimeline || !NewSettings.ComparableIdentity().SequenceEqual(OldSettings.ComparableIdentity());

    private SourceSettings OldSettings => before.Source.Settings;

    /// <summary>Returns the source as it is after the change.</summary>
    public TrackedSource Apply(DateTimeOffset now)
    {
        var after = Reschedule(ResetProgressIfSubjectChanged(requested), now);

        // A live stream would never end by itself to take up its new settings.
        var endsRunningPoll = movesTimeline || changesRequest || before.IsLive;
        return after with
        {
            UnreadableSecrets = changesRequest ? null : before.UnreadableSecrets,
            LacksSecrets = before.LacksSecrets && !changesRequest,
            Superseded = endsRunningPoll ? new() : before.Superseded,
        };
    }

    private static SourceSettings MergeSettings(Source source, JsonElement changes)
    {
        var old = source.Settings;
        var json =
            changes.ValueKind == JsonValueKind.Object
                ? SettingsJson.Overlay(JsonSerializer.SerializeToElement(old, SettingsJson.Options), changes)
                : changes;
        var settings = SettingsBinder.Bind<SourceSettings>(json);

        // The address is set once more at the end, so that a login written in it replaces the old one.
        var url = json.Setting(nameof(SourceSettings.Url)).GetString()!;
        settings = (settings with { Url = url }).Checked();
        if (settings.Url != old.Url)
        {
            settings = settings.WithKnownFeed();
        }

        if (!source.Managed)
        {
            settings = settings.CheckedAsRemote();
        }

        return settings with
        {
            IsFromThirdParty = old.IsFromThirdParty && settings.Url == old.Url,
        };
    }

    private TrackedSource ResetProgressIfSubjectChanged(TrackedSource after)
    {
        if (after.SubjectHash == before.SubjectHash)
        {
            return after;
        }

        // Putting back the key that a backup left out returns to the subject that the cursor is for.
        var restoresSubject = after.SubjectHash == before.OriginalSubjectHash;
        after = after with { OriginalSubjectHash = null };
        return restoresSubject ? after : after.WithoutProgress();
    }

    private TrackedSource Reschedule(TrackedSource after, DateTimeOffset now)
    {
        if (changesRequest || NewSettings.Paused != OldSettings.Paused)
        {
            return after.DueAt(now);
        }

        var isAlreadyDue = before.Source.Health.NextPoll <= now;
        return isAlreadyDue || NewSettings.Every == OldSettings.Every ? after : after.DueAfterInterval(now);
    }
}
