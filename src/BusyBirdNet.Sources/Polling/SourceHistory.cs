using BusyBirdNet.Core;

namespace BusyBirdNet.Sources.Polling;

/// <summary>
/// Remembers the sources of the configuration file, and those that were removed. A source that comes back, perhaps with
/// a new key in its address, gets its old <see cref="Poll.IdScope"/>, so that what it brought before is not new.
/// </summary>
/// <remarks>The catalog calls it one change at a time.</remarks>
internal sealed class SourceHistory(IDocumentStore documents)
{
    private const string Kind = "sourceHistory";
    private const int MaxRemovedSources = 5000;

    private readonly Dictionary<string, KnownSource> known = [];
    private long lastOrder;

    public async Task OpenAsync(Func<int, bool> timelineExists)
    {
        var all = documents.ReadAll<KnownSource>(Kind).OrderByDescending(source => source.Order).ToList();
        var surplus = all.Where(source => !source.Managed).Skip(MaxRemovedSources).ToHashSet();
        foreach (var source in all)
        {
            lastOrder = Math.Max(lastOrder, source.Order);
            if (timelineExists(source.TimelineId) && !surplus.Contains(source))
            {
                known[source.Id] = source;
            }
            else
            {
                await documents.RemoveAsync(Kind, source.Id);
            }
        }
    }

    public Task RememberAsync(IEnumerable<TrackedSource> sources)
    {
        // A registry's users come and go at the word of strangers, and the ids of their posts have no scope.
        var owned = sources.Where(tracked => !tracked.Source.Settings.IsFromThirdParty);
        return Task.WhenAll([.. owned.Select(RememberOneAsync)]);
    }

    /// <summary>An entry that the file had before keeps its address, and so goes on reading the same feed.</summary>
    public TrackedSource WithKnownFeedIfNew(TrackedSource entry, IReadOnlySet<string> polledIds)
    {
        var source = entry.Source;
        var withFeed = source.Settings.WithKnownFeed();
        var predatesHistory = polledIds.Contains(source.Id) && !known.ContainsKey(source.Id);
        if (withFeed == source.Settings || predatesHistory)
        {
            return entry;
        }

        var address = SourceFingerprint.Of(source.Settings).Keyless;
        var earlier = known.Values.Where(old => old.Managed && old.TimelineId == source.TimelineId);
        var isNew = earlier.All(old => old.Fingerprint.Keyless != address);
        return isNew ? entry with { Source = source with { Settings = withFeed } } : entry;
    }

    /// <summary>The scope for a source that is being added beside these.</summary>
    public string ChooseScope(Source source, IEnumerable<TrackedSource> present)
    {
        var neighbours = present.Where(other => other.Source.TimelineId == source.TimelineId);
        var scopesInUse = neighbours.Select(other => other.IdScope).ToHashSet();
        var candidates = known.Values.Where(old =>
            old.TimelineId == source.TimelineId && !scopesInUse.Contains(old.IdScope)
        );
        if (FindSameAddress([.. candidates], source.Settings) is { } predecessor)
        {
            return predecessor.IdScope;
        }

        // A source that began at this address may since have moved to another, taking the scope along.
        var scope = ShortHash.Scope(source.Settings.Address);
        return scopesInUse.Contains(scope) ? ShortHash.Of(scope, source.Id) : scope;
    }

    /// <summary>Gives the file's sources the ids and scopes that they had before the file was edited.</summary>
    /// <param name="fromFile">With the ids and scopes that follow from their present settings.</param>
    /// <param name="polledIds">The sources that have progress, and so were there until this start.</param>
    public IReadOnlyList<TrackedSource> Identify(
        IReadOnlyList<TrackedSource> fromFile,
        IReadOnlyList<TrackedSource> stored,
        IReadOnlySet<string> polledIds
    )
    {
        var managed = known.Values.Where(old => old.Managed).ToLookup(old => (old.TimelineId, old.Fingerprint.Exact));
        TrackedSource? FindUnchanged(TrackedSource tracked)
        {
            var source = tracked.Source;
            var same = managed[(source.TimelineId, ShortHash.Of(source.Settings.Identity()))].MaxBy(old => old.Order);
            var predatesHistory = polledIds.Contains(source.Id) && !known.ContainsKey(source.Id);
            return predatesHistory ? tracked : same?.PassOnTo(tracked);
        }

        // The unchanged sources come first, so that no edited one is taken for them.
        var identified = fromFile.Select(FindUnchanged).ToList();
        var present = identified.OfType<TrackedSource>().Concat(stored).ToList();
        for (var i = 0; i < fromFile.Count; i++)
        {
            if (identified[i] is null)
            {
                var tracked = IdentifyEdited(fromFile[i], present, polledIds);
                identified[i] = tracked;
                present.Add(tracked);
            }
        }

        return [.. identified.OfType<TrackedSource>()];
    }

    /// <summary>Of several, the one at exactly this address is taken, or else the latest.</summary>
    private static KnownSource? FindSameAddress(List<KnownSource> candidates, SourceSettings settings)
    {
        if (candidates.Count == 0)
        {
            return null;
        }

        var wanted = SourceFingerprint.Of(settings);
        var matches = candidates.Where(old => old.Fingerprint.Addresses.Contains(wanted.Addresses[0]));
        return matches.MaxBy(old => (old.Fingerprint.Exact == wanted.Exact, old.Order));
    }

    /// <summary>Of the entries that have just left the file, the one that these settings are an edit of.</summary>
    private static KnownSource? FindReplaced(IEnumerable<KnownSource> justLeft, SourceSettings settings)
    {
        var wanted = SourceFingerprint.Of(settings);
        bool HasName(KnownSource old) => wanted.Name is not null && old.Fingerprint.Name == wanted.Name;
        bool HasAddress(KnownSource old) =>
            old.Fingerprint.Keyless == wanted.Keyless || old.Fingerprint.Addresses[0] == wanted.Addresses[0];

        // Entries that differ in nothing but their keys are paired in the order in which they came into the file.
        var matches = justLeft.Where(old => HasAddress(old) || HasName(old));
        return matches.MaxBy(old => (HasAddress(old), HasName(old), -old.Order));
    }

    private TrackedSource IdentifyEdited(
        TrackedSource tracked,
        List<TrackedSource> present,
        IReadOnlySet<string> polledIds
    )
    {
        var source = tracked.Source;
        var idsInUse = present.Select(other => other.Source.Id).ToHashSet();
        var absent = known.Values.Where(old => old.TimelineId == source.TimelineId && !idsInUse.Contains(old.Id));
        var justLeft = absent.Where(old => old.Managed && polledIds.Contains(old.Id)).ToList();
        if (justLeft.Count > 0 && FindReplaced(justLeft, source.Settings) is { } replaced)
        {
            return replaced.PassOnTo(tracked);
        }

        // The entry that began with these settings may have been edited since, and has kept the id.
        while (idsInUse.Contains(source.Id) || known.ContainsKey(source.Id))
        {
            source = source with { Id = ShortHash.Of(source.Id) };
        }

        return tracked with
        {
            Source = source,
            IdScope = ChooseScope(source, present),
        };
    }

    private Task RememberOneAsync(TrackedSource tracked)
    {
        var source = tracked.Source;
        var fingerprint = SourceFingerprint.Of(tracked);
        var before = known.GetValueOrDefault(source.Id);
        if (before?.Fingerprint.Exact == fingerprint.Exact && before.Fingerprint.Name == fingerprint.Name)
        {
            return Task.CompletedTask;
        }

        lastOrder++;
        var record = new KnownSource(
            source.Id,
            source.TimelineId,
            tracked.IdScope,
            source.Managed,
            fingerprint,
            lastOrder
        );
        known[source.Id] = record;
        return documents.WriteAsync(Kind, source.Id, record);
    }

    /// <summary>The stored document, whose property names are part of the store's format.</summary>
    /// <param name="Order">Higher for one that was written later.</param>
    private sealed record KnownSource(
        string Id,
        int TimelineId,
        string IdScope,
        bool Managed,
        SourceFingerprint Fingerprint,
        long Order
    )
    {
        public TrackedSource PassOnTo(TrackedSource heir) =>
            heir with
            {
                Source = heir.Source with { Id = Id },
                IdScope = IdScope,
            };
    }
}
