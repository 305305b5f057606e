using System.Globalization;
using BusyBirdNet.Core;

namespace BusyBirdNet.Pictures;

/// <summary>How far the keeping of one starred status has come. The names of the properties are stored.</summary>
/// <param name="Due">When it is to be worked on next. Null if there is nothing left to try.</param>
/// <param name="Revision">That of the body whose pictures were last kept.</param>
/// <param name="ReleasedAt">When the status was found to be unstarred or deleted.</param>
internal sealed record StarRecord(
    long Sequence,
    DateTimeOffset? Due = null,
    bool WantsArticle = false,
    int Failures = 0,
    int? Revision = null,
    DateTimeOffset? ReleasedAt = null
)
{
    /// <summary>A first try waits for nothing, even if the clock has been set back since the star.</summary>
    public bool IsDue(DateTimeOffset now) => Due is not null && (Failures == 0 || Due <= now);
}

/// <summary>The stored records of the starred statuses. It is for one thread.</summary>
internal sealed class StarLedger(IDocumentStore documents, KeptPictures kept)
{
    private const string Kind = "star";

    private readonly HashSet<long> unsaved = [];

    public IReadOnlyCollection<StarRecord> All => Records.Values;

    private Dictionary<long, StarRecord> Records => field ??= Load();

    public StarRecord? Find(long sequence) => Records.GetValueOrDefault(sequence);

    public void Set(StarRecord record)
    {
        Records[record.Sequence] = record;
        unsaved.Add(record.Sequence);
    }

    /// <summary>Removes the record with its pictures.</summary>
    public void Remove(long sequence)
    {
        kept.Remove(sequence);
        Records.Remove(sequence);
        unsaved.Add(sequence);
    }

    /// <summary>If it fails, the same changes are saved with the next.</summary>
    public async Task SaveAsync()
    {
        await Task.WhenAll(unsaved.Select(SaveAsync));
        unsaved.Clear();
    }

    private Task SaveAsync(long sequence)
    {
        var key = sequence.ToString(CultureInfo.InvariantCulture);
        return Find(sequence) is { } record
            ? documents.WriteAsync(Kind, key, record)
            : documents.RemoveAsync(Kind, key);
    }

    private Dictionary<long, StarRecord> Load()
    {
        var records = documents.ReadAll<StarRecord>(Kind).ToDictionary(record => record.Sequence);

        // A backup can hold the pictures of a star that was set while it was being written.
        foreach (var sequence in kept.ListSequences())
        {
            records.TryAdd(sequence, new StarRecord(sequence));
        }

        return records;
    }
}
