using BusyBirdNet.Core.Text;
using Lucene.Net.Index;
using Lucene.Net.Search;
using Lucene.Net.Util;

namespace BusyBirdNet.Storage.Searching;

/// <summary>
/// Finds every form of a word. The index holds words as they are written, so that writing to it stems nothing, and the
/// forms are picked from its terms instead.
/// </summary>
internal sealed class WordFormsQuery : MultiTermQuery
{
    private readonly WordForms forms;

    public WordFormsQuery(WordForms forms)
        : base(IndexTerms.Field)
    {
        this.forms = forms;

        // The default would mark every status that has the word, even where only a few are asked about.
        MultiTermRewriteMethod = CONSTANT_SCORE_BOOLEAN_QUERY_REWRITE;
    }

    public override string ToString(string field) => $"forms of {forms.Prefix}";

    public override bool Equals(object obj) => obj is WordFormsQuery other && forms == other.forms;

    public override int GetHashCode() => forms.GetHashCode();

    protected override TermsEnum GetTermsEnum(Terms terms, AttributeSource atts) =>
        new FormsEnum(terms.GetEnumerator(), forms);

    private sealed class FormsEnum(TermsEnum terms, WordForms forms)
        : PrefixTermsEnum(terms, new BytesRef(forms.Prefix))
    {
        protected override AcceptStatus Accept(BytesRef term)
        {
            var byPrefix = base.Accept(term);
            var isOtherWord = byPrefix == AcceptStatus.YES && !forms.Includes(term.Utf8ToString());
            return isOtherWord ? AcceptStatus.NO : byPrefix;
        }
    }
}
