using System.Globalization;
using BusyBirdNet.Core;

namespace BusyBirdNet.Learning.History;

/// <summary>
/// The examples that learning has, in memory and as a document each. They are read from the store on first use.
/// </summary>
internal sealed class ReadingHistory(IDocumentStore documents, TimeProvider clock) : IDisposable
{
    public const int MaxActedOn = 2_000;
    public const int MaxPassedOver = 3_000;

    private const string DocumentKind = "learningExamples";
    private const int WritesPerCommit = 500;

    private readonly Lock sync = new();
    private readonly SemaphoreSlim saveLock = new(1);

    // Far more is passed over than acted on, so each has room of its own.
    private readonly ExampleSample actedOn = new(MaxActedOn);
    private readonly ExampleSample passedOver = new(MaxPassedOver);

    /// <summary>What the store has yet to be told, by sequence number. Null is a removal.</summary>
    private readonly Dictionary<long, Example?> unsaved = [];

    private bool isLoaded;
    private long version;

    /// <summary>Rises with every change.</summary>
    public long Version => Interlocked.Read(ref version);

    public Example? Find(long sequence)
    {
        lock (sync)
        {
            Load();
            return actedOn.Find(sequence) ?? passedOver.Find(sequence);
        }
    }

    public List<WeightedExample> Weigh()
    {
        lock (sync)
        {
            Load();
            return [.. actedOn.Weigh(), .. passedOver.Weigh()];
        }
    }

    /// <summary>Takes each example in place of any earlier one of its status. An empty one only removes that.</summary>
    /// <param name="complete">
    /// Gives a new example its terms, or returns null to leave it out. It is called only for those that find room.
    /// </param>
    public void Put(IReadOnlyList<Example> examples, Func<Example, Example?> complete)
    {
        lock (sync)
        {
            Load();
            var replaced = examples.Where(example => Remove(example.Sequence)).ToList();
            foreach (var example in examples.Where(example => !example.IsEmpty))
            {
                SampleOf(example).Add(example);
            }

            var offered = examples.Select(example => example.Sequence).ToHashSet();
            var displaced = Thin().Where(example => !offered.Contains(example.Sequence));
            foreach (var example in replaced.Concat(displaced))
            {
                NoteChange(example.Sequence, example: null);
            }

            foreach (var example in examples.Where(example => Remove(example.Sequence)))
            {
                AddIfComplete(complete(example));
            }
        }
    }

    /// <summary>Stores the changes. If that fails, they are stored by the next call. </summary>
    public Task SaveAsync() => saveLock.InTurnAsync(SaveChangesAsync);

    public void Dispose() => saveLock.Dispose();

    private async Task SaveChangesAsync()
    {
        List<KeyValuePair<long, Example?>> changes;
        lock (sync)
        {
            changes = [.. unsaved];
        }

        foreach (var batch in changes.Chunk(WritesPerCommit))
        {
            await Task.WhenAll(batch.Select(change => WriteAsync(change.Key, change.Value)));
            NoteSaved(batch);
        }
    }

    private Task WriteAsync(long sequence, Example? example)
    {
        var key = sequence.ToString(CultureInfo.InvariantCulture);
        return example is null
            ? documents.RemoveAsync(DocumentKind, key)
            : documents.WriteAsync(DocumentKind, key, example);
    }

    private void NoteSaved(IEnumerable<KeyValuePair<long, Example?>> changes)
    {
        lock (sync)
        {
            foreach (var (sequence, saved) in changes)
            {
                var hasChangedSince = !ReferenceEquals(unsaved[sequence], saved);
                if (!hasChangedSince)
                {
                    unsaved.Remove(sequence);
                }
            }
        }
    }

    private void Load()
    {
        if (isLoaded)
        {
            return;
        }

        foreach (var example in documents.ReadAll<Example>(DocumentKind))
        {
            SampleOf(example).Add(example);
        }

        Thin().ForEach(example => NoteChange(example.Sequence, example: null));
        isLoaded = true;
    }

    private void AddIfComplete(Example? example)
    {
        if (example is not null)
        {
            SampleOf(example).Add(example);
            NoteChange(example.Sequence, example);
        }
    }

    private void NoteChange(long sequence, Example? example)
    {
        unsaved[sequence] = example;
        Interlocked.Increment(ref version);
    }

    private List<Example> Thin()
    {
        var now = clock.GetUtcNow().ToUnixTimeSeconds();
        return [.. actedOn.Thin(now), .. passedOver.Thin(now)];
    }

    private bool Remove(long sequence) => actedOn.Remove(sequence) || passedOver.Remove(sequence);

    private ExampleSample SampleOf(Example example) => example.IsPassedOver ? passedOver : actedOn;
}
