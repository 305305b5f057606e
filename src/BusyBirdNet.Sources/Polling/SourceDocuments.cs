using System.Security.Cryptography;
using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using Microsoft.AspNetCore.DataProtection;

namespace BusyBirdNet.Sources.Polling;

/// <summary>Reads and writes sources and their progress. Whatever may hold a secret is encrypted.</summary>
internal sealed partial class SourceDocuments(IDocumentStore documents, IDataProtectionProvider protection)
{
    private const string SourceKind = "sources";
    private const string ProgressKind = "sourceProgress";
    private const string ListedKind = "sourceListed";

    private readonly IDataProtector protector = protection.CreateProtector("BusyBirdNet.Sources");

    /// <summary>In the order in which they were added.</summary>
    public IEnumerable<TrackedSource> ReadSources() =>
        documents.ReadAll<StoredSource>(SourceKind).OrderBy(stored => stored.Id, StringComparer.Ordinal).Select(Load);

    public IEnumerable<string> ReadIdsWithProgress() =>
        documents.ReadAll<StoredProgress>(ProgressKind).Select(progress => progress.Id);

    /// <summary>The source as it was left, or due now if it has never been polled with these settings.</summary>
    public TrackedSource Resume(TrackedSource tracked, DateTimeOffset now)
    {
        if (documents.Read<StoredProgress>(ProgressKind, tracked.Source.Id) is not { } progress)
        {
            return tracked.DueAt(now);
        }

        tracked = tracked with { Source = WithProgress(tracked.Source, progress) };
        var point = ReadResumePoint(progress);
        if (tracked.LacksSecrets && point?.Subject != tracked.SubjectHash)
        {
            tracked = tracked with { OriginalSubjectHash = point?.Subject };
        }

        if (point?.Subject != (tracked.OriginalSubjectHash ?? tracked.SubjectHash))
        {
            return tracked.WithoutProgress().DueAt(now);
        }

        tracked = tracked with { Cursor = point.Cursor, Redirects = point.Moves };
        return ResumeSchedule(tracked, point, now);
    }

    public Task WriteSettingsAsync(TrackedSource tracked)
    {
        var source = tracked.Source;
        if (source.Managed)
        {
            return WriteProgressAsync(tracked);
        }

        // The part in the clear lets a source outlive the encryption keys.
        var all = ToJson(source.Settings);
        var clear = ToJson(ClearPartOf(source.Settings));
        var secrets = all.EnumerateObject()
            .Where(member => !JsonElement.DeepEquals(member.Value, clear.GetProperty(member.Name)))
            .ToDictionary(member => member.Name, member => member.Value);

        // Secrets that cannot be read are kept in case the keys come back.
        var encrypted = tracked.UnreadableSecrets ?? (secrets.Count == 0 ? null : Encrypt(secrets));
        var stored = new StoredSource(
            source.Id,
            source.TimelineId,
            tracked.IdScope,
            clear,
            encrypted,
            tracked.LacksSecrets,
            source.Settings.IsFromThirdParty,
            tracked.UnreadAtFirst
        );
        return documents.WriteAsync(SourceKind, source.Id, stored);
    }

    public Task WriteProgressAsync(TrackedSource tracked)
    {
        var source = tracked.Source;
        var point = new ResumePoint(
            tracked.OriginalSubjectHash ?? tracked.SubjectHash,
            tracked.RequestHash,
            source.Settings.Every,
            tracked.Cursor,
            tracked.Redirects
        );
        var health = source.Health with { Polling = false };
        var progress = new StoredProgress(
            source.Id,
            Encrypt(point),
            source.FetchedTitle,
            source.DetectedType,
            health,
            source.Settings.Paused,
            tracked.PausedInFile,
            Icon: source.Icon
        );
        return documents.WriteAsync(ProgressKind, source.Id, progress);
    }

    /// <summary>A document as a backup holds it: with no secret, and nothing encrypted.</summary>
    public JsonElement ToPortable(string kind, JsonElement document) =>
        kind switch
        {
            SourceKind => ToJson(ToPortable(document.Deserialize<StoredSource>(SettingsJson.Options)!)),
            ProgressKind => ToJson(ToPortable(document.Deserialize<StoredProgress>(SettingsJson.Options)!)),
            _ => document,
        };

    public ListedIds ReadListed(string id) =>
        ListedIds.Unpack(documents.Read<StoredListedIds>(ListedKind, id)?.Hashes ?? []);

    public Task WriteListedAsync(string id, ListedIds listed) =>
        documents.WriteAsync(ListedKind, id, new StoredListedIds(listed.Pack()));

    public async Task RemoveAsync(string id)
    {
        await documents.RemoveAsync(SourceKind, id);
        await documents.RemoveAsync(ListedKind, id);

        // The progress goes last, as the next start finds a half-removed source by it.
        await documents.RemoveAsync(ProgressKind, id);
    }

    private static Source WithProgress(Source source, StoredProgress progress)
    {
        var settings = source.Settings;
        var keepsStoredPause = source.Managed && progress.PausedInFile == settings.Paused;
        return source with
        {
            Settings = settings with { Paused = keepsStoredPause ? progress.Paused : settings.Paused },
            Health = progress.Health,
            FetchedTitle = progress.Title,
            DetectedType = progress.Type,
            Icon = progress.Icon,
        };
    }

    private static TrackedSource ResumeSchedule(TrackedSource tracked, ResumePoint point, DateTimeOffset now)
    {
        tracked = ClockCorrection.Apply(tracked, now) ?? tracked;
        if (point.Request != tracked.RequestHash)
        {
            return tracked.DueAt(now);
        }

        var health = tracked.Source.Health;
        var scheduleHolds = point.Every == tracked.Source.Settings.Every;
        if (scheduleHolds && health.NextPoll is { } due)
        {
            return tracked.DueAt(due > now ? due : now);
        }

        return tracked.DueAfterInterval(now);
    }

    private static SourceSettings ClearPartOf(SourceSettings settings)
    {
        // Some private feeds carry their key in the path.
        var withoutQuery = settings.Url.Split('?')[0];
        var mayHoldKey = KeyLike().IsMatch(settings.Address.AbsolutePath) || KeylessAddress.HasKey(withoutQuery);
        var url = mayHoldKey ? new Uri(settings.Address, "/").AbsoluteUri : withoutQuery;
        return settings.WithoutSecrets() with { Username = null, Url = url };
    }

    private static JsonElement ToJson<T>(T value) => JsonSerializer.SerializeToElement(value, SettingsJson.Options);

    // Twelve or more letters and digits with a digit among them, or any run of 32. Encrypting a name does no harm.
    [GeneratedRegex("(?=[A-Za-z]*[0-9])[A-Za-z0-9]{12,}|[A-Za-z0-9_-]{32,}")]
    private static partial Regex KeyLike();

    private TrackedSource Load(StoredSource stored)
    {
        var secrets = stored.Sealed is null ? SettingsJson.Empty : TryDecrypt<JsonElement?>(stored.Sealed);
        var json = SettingsJson.Overlay(stored.Settings, secrets ?? default);
        var settings = json.Deserialize<SourceSettings>(SettingsJson.Options)!;
        settings = settings with { IsFromThirdParty = stored.IsFromThirdParty };
        var source = new Source(stored.Id, stored.TimelineId, settings, Managed: false, new SourceHealth());
        return new TrackedSource(source, stored.IdScope)
        {
            UnreadableSecrets = secrets is null ? stored.Sealed : null,
            LacksSecrets = stored.LacksSecrets,
            UnreadAtFirst = stored.UnreadAtFirst,
        };
    }

    private ResumePoint? ReadResumePoint(StoredProgress progress) =>
        progress.Sealed is null ? progress.Place : TryDecrypt<ResumePoint>(progress.Sealed);

    private StoredSource ToPortable(StoredSource stored)
    {
        var tracked = Load(stored);
        var settings = tracked.Source.Settings;
        var shareable = settings.Shareable();
        var lacksSecrets =
            tracked.LacksSecrets || tracked.UnreadableSecrets is not null || settings.HasMoreThan(shareable);
        return stored with { Settings = ToJson(shareable), Sealed = null, LacksSecrets = lacksSecrets };
    }

    private StoredProgress ToPortable(StoredProgress progress)
    {
        var point = ReadResumePoint(progress);
        if (point is not null)
        {
            // The hash of the request would let a password be guessed. Redirects are found again.
            point = point with { Request = "", Cursor = PortableCursor.Of(point.Cursor), Moves = [] };
        }

        return progress with
        {
            Sealed = null,
            Place = point,
        };
    }

    private string Encrypt<T>(T value) => protector.Protect(JsonSerializer.Serialize(value));

    private T? TryDecrypt<T>(string text)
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
}
