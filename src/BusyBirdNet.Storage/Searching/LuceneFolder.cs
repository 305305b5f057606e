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
    private readonly string stamp;

    /// <summary>Starts it afresh if it was made for another store, a later state of this one, or other terms.</summary>
    public LuceneFolder(string path, string storeIdentity, long lastSequence)
    {
        stamp = $"{IndexTerms.Version} {storeIdentity}";
        PrivateFiles.CreateFolder(path);

        // The data folder's lock covers this one.
        directory = FSDirectory.Open(path, NoLockFactory.GetNoLockFactory());
        try
        {
            writer = new IndexWriter(
                directory,
                new IndexWriterConfig(LuceneVersion.LUCENE_48, null) { RAMBufferSizeMB = 8 }
            );
            UpTo =
                writer.CommitData.TryGetValue(stamp, out var text)
                && long.Parse(text, CultureInfo.InvariantCulture) is var reach
                && reach <= lastSequence
                    ? reach
                    : 0;
            if (UpTo == 0)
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

    /// <summary>Every status that arrived up to this sequence number is in it.</summary>
    public long UpTo { get; set; }

    public bool HasUnsaved => writer.HasUncommittedChanges();

    public void Add(StatusFacts status) => writer.AddDocument(document.FieldsOf(status));

    public void Remove(long sequence) => writer.DeleteDocuments(IndexedStatus.Key(sequence));

    public void Save()
    {
        writer.SetCommitData(new Dictionary<string, string> { [stamp] = UpTo.ToString(CultureInfo.InvariantCulture) });
        writer.Commit();
    }

    public List<long> Find(Lucene.Net.Search.Query query, int most)
    {
        searchers.MaybeRefreshBlocking();
        var searcher = searchers.Acquire();
        try
        {
            var (weight, hits) = (searcher.CreateNormalizedWeight(query), new List<long>());
            foreach (var segment in searcher.IndexReader.Leaves)
            {
                var sequences = segment.AtomicReader.GetNumericDocValues(IndexedStatus.SequenceField);
                for (
                    var matches = weight.GetScorer(segment, segment.AtomicReader.LiveDocs);
                    matches is not null && hits.Count <= most && matches.NextDoc() != DocIdSetIterator.NO_MORE_DOCS;

                )
                {
                    hits.Add(sequences.Get(matches.DocID));
                }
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
}
