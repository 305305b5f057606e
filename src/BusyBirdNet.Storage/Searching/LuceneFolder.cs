using System.Globalization;
using BusyBirdNet.Core.Queries;
using Lucene.Net.Index;
using Lucene.Net.Search;
using Lucene.Net.Store;
using Lucene.Net.Util;

namespace BusyBirdNet.Storage.Searching;

/// <summary>An open Lucene index, and how far into the store it reaches.</summary>
internal sealed class LuceneFolder : IDisposable
{
    private readonly IndexedStatus document = new();
    private readonly FSDirectory directory;
    private readonly IndexWriter writer;
    private readonly SearcherManager searchers;

    // IndexedUpTo is saved under this key, so that an index of another store or version has none.
    private readonly string progressKey;

    /// <summary>
    /// Opens the index, and empties it if it was made for another store, a later state of this one, or other terms.
    /// </summary>
    public LuceneFolder(string path, string storeIdentity, long lastSequence)
    {
        progressKey = $"{IndexTerms.Version} {storeIdentity}";
        PrivateFiles.CreateFolder(path);

        // The data folder's lock covers this folder too.
        directory = FSDirectory.Open(path, NoLockFactory.GetNoLockFactory());
        try
        {
            var config = new IndexWriterConfig(LuceneVersion.LUCENE_48, analyzer: null) { RAMBufferSizeMB = 8 };
            writer = new IndexWriter(directory, config);

            var savedProgress = ReadSavedProgress();
            IndexedUpTo = savedProgress <= lastSequence ? savedProgress : 0;
            if (IndexedUpTo == 0)
            {
                writer.DeleteAll();
            }

            searchers = new SearcherManager(writer, applyAllDeletes: false, null);
        }
        catch
        {
            writer?.Rollback();
            directory.Dispose();
            throw;
        }
    }

    /// <summary>Every status that arrived up to this sequence number is in the index.</summary>
    public long IndexedUpTo { get; set; }

    public bool HasUnsavedChanges => writer.HasUncommittedChanges();

    public void Add(StatusFacts status) => writer.AddDocument(document.FieldsOf(status));

    public void Remove(long sequence) => writer.DeleteDocuments(IndexedStatus.KeyOf(sequence));

    public void Save()
    {
        var progress = IndexedUpTo.ToString(CultureInfo.InvariantCulture);
        writer.SetCommitData(new Dictionary<string, string> { [progressKey] = progress });
        writer.Commit();
    }

    /// <summary>The sequence numbers of the matches. It stops on finding one more than the maximum.</summary>
    public List<long> Find(Lucene.Net.Search.Query query, int maxHits)
    {
        searchers.MaybeRefreshBlocking();
        var searcher = searchers.Acquire();
        try
        {
            var weight = searcher.CreateNormalizedWeight(query);
            var hits = new List<long>();
            foreach (var segment in searcher.IndexReader.Leaves)
            {
                CollectHits(segment, weight, hits, maxHits);
            }

            return hits;
        }
        finally
        {
            searchers.Release(searcher);
        }
    }

    /// <summary>Drops what was not saved, without waiting for merges.</summary>
    public void Dispose()
    {
        document.Dispose();
        searchers.Dispose();
        writer.Rollback();
        directory.Dispose();
    }

    private static void CollectHits(AtomicReaderContext segment, Weight weight, List<long> hits, int maxHits)
    {
        var sequences = segment.AtomicReader.GetNumericDocValues(IndexedStatus.SequenceField);
        var matches = weight.GetScorer(segment, segment.AtomicReader.LiveDocs);
        if (matches is null)
        {
            return;
        }

        while (hits.Count <= maxHits && matches.NextDoc() != DocIdSetIterator.NO_MORE_DOCS)
        {
            hits.Add(sequences.Get(matches.DocID));
        }
    }

    private long ReadSavedProgress() =>
        writer.CommitData.TryGetValue(progressKey, out var text) ? long.Parse(text, CultureInfo.InvariantCulture) : 0;
}
