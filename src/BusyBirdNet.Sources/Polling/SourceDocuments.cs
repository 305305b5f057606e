using System.Collections.Immutable;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Sources.Http;
using Microsoft.AspNetCore.DataProtection;

namespace BusyBirdNet.Sources.Polling;

/// <summary>How sources and their progress are stored. Whatever may hold a secret is sealed.</summary>
internal sealed partial class SourceDocuments(IDocumentStore documents, IDataProtectionProvider protection)
{
    private const string SourceKind = "sources";
    private const string ProgressKind = "sourceProgress";
    private const string ListedKind = "sourceListed";

    private readonly IDataProtector protector = protection.CreateProtector("BusyBirdNet.Sources");

    /// <summary>In the order in which they were added.</summary>
    public IEnumerable<TrackedSource> ReadSources() =>
        documents.ReadAll<Stored>(SourceKind).OrderBy(stored => stored.Id, StringComparer.Ordinal).Select(Open);

    public IEnumerable<string> IdsWithProgress() =>
        documents.ReadAll<Progress>(ProgressKind).Select(progress => progress.Id);

    /// <summary>The source as it was left, or due now if it has never been polled with these settings.</summary>
    public TrackedSource Resume(TrackedSource tracked, DateTimeOffset now)
    {
        if (documents.Read<Progress>(ProgressKind, tracked.Source.Id) is not { } progress)
        {
            return tracked.DueAt(now);
        }

        var settings = tracked.Source.Settings;
        var paused =
            tracked.Source.Managed && progress.PausedInFile == settings.Paused ? progress.Paused : settings.Paused;
        tracked = tracked with
        {
            Source = tracked.Source with
            {
                Settings = settings with { Paused = paused },
                Health = progress.Health,
                OwnTitle = progress.Title,
                FoundType = progress.Type,
            },
        };
        var place = PlaceOf(progress);
        tracked =
            tracked.LacksSecrets && place?.Subject != tracked.Subject
                ? tracked with
                {
                    WholeSubject = place?.Subject,
                }
                : tracked;
        if (place?.Subject != (tracked.WholeSubject ?? tracked.Subject))
        {
            return tracked.Afresh().DueAt(now);
        }

        // A clock that was set back must not put it off.
        tracked = tracked with { Cursor = place.Cursor, Moves = place.Moves };
        return place.Request != tracked.Request ? tracked.DueAt(now)
            : place.Every == settings.Every
            && progress.Health is { NextPoll: { } due, LastAttempt: { } last }
            && last <= now
                ? tracked.DueAt(due > now ? due : now)
            : tracked.DueInTurn(now);
    }

    public Task WriteSettingsAsync(TrackedSource tracked)
    {
        if (tracked.Source is not { Managed: false } source)
        {
            return WriteProgressAsync(tracked);
        }

        // What stays in the clear lets a source outlive the keys. Secrets that cannot be read are kept in case the keys come back.
        var settings = source.Settings;
        var clear = settings.WithoutSecrets() with
        {
            Username = null,
            Url = KeyLike().IsMatch(settings.Address.AbsolutePath)
                ? new Uri(settings.Address, "/").AbsoluteUri
                : settings.Url.Split('?')[0],
        };
        var (all, open) = (
            JsonSerializer.SerializeToElement(settings, SettingsJson.Options),
            JsonSerializer.SerializeToElement(clear, SettingsJson.Options)
        );
        var secrets = all.EnumerateObject()
            .Where(member => !JsonElement.DeepEquals(member.Value, open.GetProperty(member.Name)))
            .ToDictionary(member => member.Name, member => member.Value);
        return documents.WriteAsync(
            SourceKind,
            source.Id,
            new Stored(
                source.Id,
                source.TimelineId,
                tracked.IdScope,
                open,
                tracked.Unreadable ?? (secrets.Count == 0 ? null : Seal(secrets)),
                tracked.LacksSecrets,
                settings.IsFromThirdParty
            )
        );
    }

    public Task WriteProgressAsync(TrackedSource tracked)
    {
        var source = tracked.Source;
        var place = new Place(
            tracked.WholeSubject ?? tracked.Subject,
            tracked.Request,
            source.Settings.Every,
            tracked.Cursor,
            tracked.Moves
        );
        return documents.WriteAsync(
            ProgressKind,
            source.Id,
            new Progress(
                source.Id,
                Seal(place),
                source.OwnTitle,
                source.FoundType,
                source.Health with
                {
                    Polling = false,
                },
                source.Settings.Paused,
                tracked.PausedInFile
            )
        );
    }

    public JsonElement Portable(string kind, JsonElement document) =>
        kind switch
        {
            SourceKind => JsonSerializer.SerializeToElement(
                Portable(document.Deserialize<Stored>(SettingsJson.Options)!),
                SettingsJson.Options
            ),
            ProgressKind => JsonSerializer.SerializeToElement(
                Portable(document.Deserialize<Progress>(SettingsJson.Options)!),
                SettingsJson.Options
            ),
            _ => document,
        };

    public ListedIds ReadListed(string id) => ListedIds.Unpack(documents.Read<Listed>(ListedKind, id)?.Hashes ?? []);

    public Task WriteListedAsync(string id, ListedIds listed) =>
        documents.WriteAsync(ListedKind, id, new Listed(listed.Pack()));

    // Progress goes last, as it is what the next start finds the remains by.
    public async Task RemoveAsync(string id)
    {
        await documents.RemoveAsync(SourceKind, id);
        await documents.RemoveAsync(ListedKind, id);
        await documents.RemoveAsync(ProgressKind, id);
    }

    // Some private feeds carry their key in the path.
    [GeneratedRegex("(?=[A-Za-z]*[0-9])[A-Za-z0-9]{12,}|[A-Za-z0-9_-]{32,}")]
    private static partial Regex KeyLike();

    private TrackedSource Open(Stored stored)
    {
        var secrets = stored.Sealed is null ? SettingsJson.Empty : Unseal<JsonElement?>(stored.Sealed);
        var settings = SettingsJson
            .Overlay(stored.Settings, secrets ?? default)
            .Deserialize<SourceSettings>(SettingsJson.Options)!;
        var source = new Source(
            stored.Id,
            stored.TimelineId,
            settings with
            {
                IsFromThirdParty = stored.IsFromThirdParty,
            },
            false,
            new SourceHealth()
        );
        return new TrackedSource(source, stored.IdScope)
        {
            Unreadable = secrets is null ? stored.Sealed : null,
            LacksSecrets = stored.LacksSecrets,
        };
    }

    private Place? PlaceOf(Progress progress) =>
        progress.Sealed is null ? progress.Place : Unseal<Place>(progress.Sealed);

    private Stored Portable(Stored stored)
    {
        var tracked = Open(stored);
        var open = tracked.Source.Settings.Shareable();
        var lacks = tracked.LacksSecrets || tracked.Unreadable is not null || tracked.Source.Settings.HasMoreThan(open);
        return stored with
        {
            Settings = JsonSerializer.SerializeToElement(open, SettingsJson.Options),
            Sealed = null,
            LacksSecrets = lacks,
        };
    }

    // The hash of the request would let a password be guessed. Redirects are found again.
    private Progress Portable(Progress progress) =>
        progress with
        {
            Sealed = null,
            Place = PlaceOf(progress) is { } place
                ? place with
                {
                    Request = "",
                    Cursor = PortableCursor.Of(place.Cursor),
                    Moves = [],
                }
                : null,
        };

    private string Seal<T>(T value) => protector.Protect(JsonSerializer.Serialize(value));

    private T? Unseal<T>(string text)
    {
        try
        {
            return JsonSerializer.Deserialize<T>(protector.Unprotect(text));
        }
        catch (CryptographicException)
        {
            return default;
        }
    }

    private sealed record Stored(
        string Id,
        int TimelineId,
        string IdScope,
        JsonElement Settings,
        string? Sealed,
        bool LacksSecrets = false,
        [property: JsonPropertyName("isHearsay")] bool IsFromThirdParty = false
    );

    /// <param name="Paused">For a managed source; it holds for as long as the file says what it said then.</param>
    /// <param name="Place">In the clear, as a backup has it.</param>
    private sealed record Progress(
        string Id,
        string? Sealed,
        string? Title,
        string? Type,
        SourceHealth Health,
        bool Paused,
        bool PausedInFile,
        Place? Place = null
    );

    private sealed record Place(
        string Subject,
        string Request,
        TimeSpan Every,
        ImmutableDictionary<string, JsonElement> Cursor,
        ImmutableDictionary<string, FetchTarget> Moves
    );

    private sealed record Listed(byte[] Hashes);
}
