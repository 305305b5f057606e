using System.Globalization;
using BusyBirdNet.Core.Queries;
using Lucene.Net.Analysis;
using Lucene.Net.Analysis.TokenAttributes;
using Lucene.Net.Documents;
using Lucene.Net.Index;

namespace BusyBirdNet.Storage.Searching;

/// <summary>A status as Lucene is given it, with terms that are cut and folded already. Its fields are costly to make, so one serves again and again.</summary>
internal sealed class IndexedStatus : TokenStream
{
    public const string SequenceField = "sequence";

    private readonly StringField key = new(SequenceField, "", Field.Store.NO);
    private readonly NumericDocValuesField number = new(SequenceField, 0);
    private readonly IIndexableField[] fields;
    private readonly ICharTermAttribute current;
    private readonly List<ReadOnlyMemory<char>> terms = [];
    private int next;

    public IndexedStatus()
    {
        current = AddAttribute<ICharTermAttribute>();
        fields =
        [
            key,
            number,
            new Field(IndexTerms.Field, this, new FieldType(StringField.TYPE_NOT_STORED) { IsTokenized = true }),
        ];
    }

    public static Term Key(long sequence) => new(SequenceField, sequence.ToString(CultureInfo.InvariantCulture));

    /// <summary>Valid until the next call.</summary>
    public IIndexableField[] FieldsOf(StatusFacts status)
    {
        key.SetStringValue(status.Entry.Sequence.ToString(CultureInfo.InvariantCulture));
        number.SetInt64Value(status.Entry.Sequence);
        terms.Clear();
        IndexTerms.AddAll(status, terms);
        return fields;
    }

    public override void Reset()
    {
        ClearAttributes();
        next = 0;
    }

    public override bool IncrementToken()
    {
        if (next == terms.Count)
        {
            return false;
        }

        var term = terms[next++].Span;
        term.CopyTo(current.ResizeBuffer(term.Length));
        current.Length = term.Length;
        return true;
    }
}
