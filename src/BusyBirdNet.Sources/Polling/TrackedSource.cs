using System.Collections.Immutable;
using System.Text.Json;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Polling;

/// <summary>A source with what polling it needs.</summary>
internal sealed record TrackedSource(Source Source, string IdScope)
{
    public JsonElement? Cursor { get; init; }

    /// <summary>The permanent redirects that its requests have met.</summary>
    public ImmutableDictionary<string, Lead> Moves { get; init; } = [];

    /// <summary>Its secrets as they are stored, if the keys to them are lost.</summary>
    public string? Unreadable { get; init; }

    /// <summary>For a managed source, whether the configuration file has it paused.</summary>
    public bool PausedInFile { get; init; }

    /// <summary>Held during a poll.</summary>
    public SemaphoreSlim Gate { get; init; } = new(1);

    /// <summary>Cancelled once a poll that started with these settings is of no more use.</summary>
    public CancellationTokenSource Superseded { get; init; } = new();

    /// <summary>Changes when the same request would no longer be sent.</summary>
    public string Request => RequestOf(Source.Settings);

    public static string RequestOf(SourceSettings settings) => ShortHash.Of(
        [SourceTypes.Find(settings.Type), settings.Address.AbsoluteUri, settings.Token, settings.Username, settings.Password, .. settings.Headers.Select(header => $"{header.Key}:{header.Value}").Order(StringComparer.Ordinal)]);

    public TrackedSource With(SourceHealth health) => this with { Source = Source with { Health = health } };

    public TrackedSource DueAt(DateTimeOffset time) => With(Source.Health with { NextPoll = Source.Settings.Paused ? null : time });

    /// <summary>Due one interval after its last poll, or now if that has passed. A clock set back does not delay it.</summary>
    public TrackedSource DueInTurn(DateTimeOffset now) =>
        DueAt(Source.Health.LastAttempt is { } last && last <= now && last + Source.Settings.Every > now ? last + Source.Settings.Every : now);
}
