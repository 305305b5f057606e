using System.Collections.Immutable;
using System.Text.Json;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Polling;

/// <summary>A source with what polling it needs.</summary>
internal sealed record TrackedSource(Source Source, string IdScope)
{
    /// <summary>It outlasts a new login, so that what was posted while the old one was dead still arrives.</summary>
    public ImmutableDictionary<string, JsonElement> Cursor { get; init; } = [];

    /// <summary>The permanent redirects that its requests have met.</summary>
    public ImmutableDictionary<string, FetchTarget> Moves { get; init; } = [];

    /// <summary>Its secrets as they are stored, if the keys to them are lost.</summary>
    public string? Unreadable { get; init; }

    /// <summary>It came from a backup that left its secrets out.</summary>
    public bool LacksSecrets { get; init; }

    /// <summary>The subject that its cursor is for, while a key is missing from its address.</summary>
    public string? WholeSubject { get; init; }

    /// <summary>For a managed source, whether the configuration file has it paused.</summary>
    public bool PausedInFile { get; init; }

    /// <summary>Held during a poll.</summary>
    public SemaphoreSlim Gate { get; init; } = new(1);

    /// <summary>Cancelled once a poll that started with these settings is of no more use.</summary>
    public CancellationTokenSource Superseded { get; init; } = new();

    public bool IsLive => Source.Settings.ChosenStream?.IsLive == true;

    /// <summary>Changes when other statuses would be listed.</summary>
    public string Subject => ShortHash.Of([Source.Settings.Kind.Name, .. Source.Settings.Subject()]);

    /// <summary>Changes when the same request would no longer be sent.</summary>
    public string Request =>
        ShortHash.Of([
            Subject,
            .. Source
                .Settings.TypeKeys()
                .Concat(Source.Settings.Headers)
                .Select(pair => $"{pair.Key}:{pair.Value}")
                .Order(StringComparer.Ordinal),
        ]);

    public TrackedSource With(SourceHealth health) => this with { Source = Source with { Health = health } };

    /// <summary>Without what it learnt of its earlier subject.</summary>
    public TrackedSource Afresh() =>
        this with
        {
            Cursor = [],
            Moves = [],
            Source = Source with { FoundType = null, Health = Source.Health with { WaitUntil = null, Gap = null } },
        };

    /// <summary>Due then, or when its server is willing again.</summary>
    public TrackedSource DueAt(DateTimeOffset time) =>
        With(
            Source.Health with
            {
                NextPoll =
                    Source.Settings.Paused ? null
                    : Source.Health.WaitUntil > time ? Source.Health.WaitUntil
                    : time,
            }
        );

    /// <summary>Due one interval after its last poll, or now if that has passed. A clock set back does not delay it.</summary>
    public TrackedSource DueInTurn(DateTimeOffset now) =>
        DueAt(
            !IsLive && Source.Health.LastAttempt is { } last && last <= now && last + Source.Settings.Every > now
                ? last + Source.Settings.Every
                : now
        );
}
