using System.Collections.Immutable;
using System.Text.Json;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Polling;

/// <summary>A source together with the state that polling it needs.</summary>
internal sealed record TrackedSource(Source Source, string IdScope)
{
    /// <summary>Outlasts a new login, so that what was posted while the old one was dead still arrives.</summary>
    public ImmutableDictionary<string, JsonElement> Cursor { get; init; } = [];

    /// <summary>The permanent redirects that the source's requests have met.</summary>
    public ImmutableDictionary<string, FetchTarget> Redirects { get; init; } = [];

    /// <summary>The secrets as they are stored, if the keys that decrypt them are lost.</summary>
    public string? UnreadableSecrets { get; init; }

    /// <summary>The source came from a backup that left its secrets out.</summary>
    public bool LacksSecrets { get; init; }

    /// <summary>While the address lacks its key, the <see cref="SubjectHash"/> that the cursor is for.</summary>
    public string? OriginalSubjectHash { get; init; }

    /// <summary>For a managed source, whether the configuration file has it paused.</summary>
    public bool PausedInFile { get; init; }

    /// <summary>How many of the first statuses that the source lists arrive unacked. Null for all.</summary>
    public int? UnreadAtFirst { get; init; }

    /// <summary>Held during a poll.</summary>
    public SemaphoreSlim PollLock { get; init; } = new(1);

    /// <summary>Cancelled once a poll that started with these settings is of no more use.</summary>
    public CancellationTokenSource Superseded { get; init; } = new();

    public bool IsLive => Source.Settings.ChosenStream?.IsLive == true;

    /// <summary>Changes when other statuses would be listed.</summary>
    public string SubjectHash => ShortHash.Of([Source.Settings.Kind.Name, .. Source.Settings.Subject()]);

    /// <summary>Changes when a different request would be sent, as with a new login.</summary>
    public string RequestHash
    {
        get
        {
            var keysAndHeaders = Source.Settings.TypeKeys().Concat(Source.Settings.Headers);
            var lines = keysAndHeaders.Select(pair => $"{pair.Key}:{pair.Value}");
            if (Source.Settings.Certificate is { } pinned)
            {
                lines = lines.Append(pinned);
            }

            return ShortHash.Of([SubjectHash, .. lines.Order(StringComparer.Ordinal)]);
        }
    }

    public TrackedSource WithHealth(SourceHealth health) => this with { Source = Source with { Health = health } };

    /// <summary>Forgets what earlier polls learnt, for when the subject has changed.</summary>
    public TrackedSource WithoutProgress()
    {
        var health = Source.Health with { WaitUntil = null, Gap = null };
        var source = Source with { DetectedType = null, Icon = null, Health = health };
        return this with { Cursor = [], Redirects = [], Source = source };
    }

    /// <summary>Due at this time, or later if the server has asked for a wait. A paused source is never due.</summary>
    public TrackedSource DueAt(DateTimeOffset time)
    {
        var health = Source.Health;
        var earliest = health.WaitUntil > time ? health.WaitUntil : time;
        return WithHealth(health with { NextPoll = Source.Settings.Paused ? null : earliest });
    }

    /// <summary>Due one interval after the last poll, or now if that has passed.</summary>
    public TrackedSource DueAfterInterval(DateTimeOffset now)
    {
        // A last poll in the future means that the clock was set back, which must not delay the next one.
        if (IsLive || Source.Health.LastAttempt is not { } lastAttempt || lastAttempt > now)
        {
            return DueAt(now);
        }

        var next = lastAttempt + Source.Settings.Every;
        return DueAt(next > now ? next : now);
    }
}
