using Lucene.Net.Analysis;
using Lucene.Net.Analysis.TokenAttributes;

namespace BusyBirdNet.Storage.Searching;

/// <summary>Hands Lucene terms that are cut and folded already.</summary>
internal sealed class TermStream : TokenStream
{
    private readonly IEnumerator<string> terms;
    private readonly ICharTermAttribute current;

    public TermStream(IEnumerable<string> terms) => (this.terms, current) = (terms.GetEnumerator(), AddAttribute<ICharTermAttribute>());

    public override bool IncrementToken()
    {
        ClearAttributes();
        if (!terms.MoveNext())
        {
            return false;
        }

        current.Append(terms.Current);
        return true;
    }
}
