using System.Globalization;
using BusyBirdNet.Core.Queries;
using Lucene.Net.Analysis;
using Lucene.Net.Analysis.TokenAttributes;
using Lucene.Net.Documents;
using Lucene.Net.Index;

namespace BusyBirdNet.Storage.Searching;

/// <summary>
/// A status as a Lucene document, and the stream of its terms, which are split and folded already. Its fields are
/// costly to make, so one instance is reused for every status.
/// </summary>
internal sealed class IndexedStatus : TokenStream
{
    public const string SequenceField = "sequence";

    // The sequence number is there twice: as a term to delete the document by, and as a value to read from a hit.
    private readonly StringField sequenceTerm = new(SequenceField, "", Field.Store.NO);
    private readonly NumericDocValuesField sequenceValue = new(SequenceField, 0);
    private readonly IIndexableField[] fields;
    private readonly ICharTermAttribute currentTerm;
    private readonly List<ReadOnlyMemory<char>> terms = [];
    private int nextTermIndex;

    public IndexedStatus()
    {
        currentTerm = AddAttribute<ICharTermAttribute>();
        var tokenized = new FieldType(StringField.TYPE_NOT_STORED) { IsTokenized = true };
        fields = [sequenceTerm, sequenceValue, new Field(IndexTerms.Field, this, tokenized)];
    }

    public static Term KeyOf(long sequence) => new(SequenceField, sequence.ToString(CultureInfo.InvariantCulture));

    /// <summary>The status's fields, which are valid until the next call.</summary>
    public IIndexableField[] FieldsOf(StatusFacts status)
    {
        sequenceTerm.SetStringValue(status.Entry.Sequence.ToString(CultureInfo.InvariantCulture));
        sequenceValue.SetInt64Value(status.Entry.Sequence);
        terms.Clear();
        IndexTerms.AddAll(status, terms);
        return fields;
    }

    public override void Reset()
    {
        ClearAttributes();
        nextTermIndex = 0;
    }

    public override bool IncrementToken()
    {
        if (nextTermIndex == terms.Count)
        {
            return false;
        }

        var term = terms[nextTermIndex].Span;
        nextTermIndex++;
        term.CopyTo(currentTerm.ResizeBuffer(term.Length));
        currentTerm.Length = term.Length;
        return true;
    }
}
