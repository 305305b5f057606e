using BusyBirdNet.Learning.History;
using BusyBirdNet.Learning.Levels;
using BusyBirdNet.Learning.Model;

namespace BusyBirdNet.Learning;

/// <summary>A word or a label that the model has an opinion of.</summary>
/// <param name="Examples">How many examples have it.</param>
internal sealed record LearnedTerm(string Term, string Name, float Weight, int Examples);

/// <summary>What has been learned, as of one moment, for the reader to look through.</summary>
internal sealed class LearningReport
{
    // A word that one status had says more of that status than of the reader.
    private const int MinExamplesOfWord = 2;

    private readonly List<LearnedTerm> terms = [];

    public LearningReport(IReadOnlyList<Example> examples, InterestModel? model, Reasons reasons)
    {
        OfInterest = examples.Count(example => example.ShowsInterest);
        OfNoInterest = examples.Count - OfInterest;
        Quality = RankingQuality.Of(examples);
        if (model is null)
        {
            return;
        }

        var counts = examples
            .SelectMany(example => example.Terms.SplitWords().Distinct().Concat(example.Terms.SplitLabels()))
            .CountBy(term => term);
        foreach (var (term, count) in counts)
        {
            var weight = model.WeightOf(term);
            if (weight != 0)
            {
                terms.Add(new LearnedTerm(term, reasons.NameOf(term), weight, count));
            }
        }
    }

    public int OfInterest { get; }

    public int OfNoInterest { get; }

    public RankingQuality? Quality { get; }

    /// <summary>The terms of one kind that count most for a status, or most against it.</summary>
    /// <param name="kind">One of the kinds of label in <see cref="Terms"/>, or null for words.</param>
    /// <param name="direction">+1 or -1.</param>
    /// <param name="search">If it is not empty, only names that contain it, however rare.</param>
    public IEnumerable<LearnedTerm> Strongest(string? kind, int direction, string search)
    {
        bool IsListed(LearnedTerm term)
        {
            var isOfKind = kind is null ? !Terms.IsLabel(term.Term) : Terms.IsOfKind(term.Term, kind);
            if (search.Length > 0)
            {
                return isOfKind && term.Name.Contains(search, StringComparison.InvariantCultureIgnoreCase);
            }

            return isOfKind && (kind is not null || term.Examples >= MinExamplesOfWord);
        }

        var leaning = terms.Where(term => term.Weight * direction > 0 && IsListed(term));
        return leaning.OrderByDescending(term => term.Weight * direction);
    }
}
