using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Learning.History;
using BusyBirdNet.Learning.Model;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Learning.Levels;

/// <summary>Says in a few words why learning moved a status.</summary>
internal sealed class Reasons(IStatusStore store, ISourceCounts sourceCounts, SourceCatalog sources)
{
    private const int MaxTopics = 3;
    private const int MaxNameLength = 40;
    private const double RarePostsPerDay = 0.5;

    // A part of the score is named if it is at least this share of the largest.
    private const double NamedShare = 0.3;

    public static string For(Verdict verdict) =>
        verdict == Verdict.More ? "you asked for more like this" : "you asked for less like this";

    /// <summary>A label or a word as the reader knows it.</summary>
    public string NameOf(string term)
    {
        if (!Terms.IsLabel(term))
        {
            return term;
        }

        var value = Terms.ValueOf(term);
        if (Terms.IsOfKind(term, Terms.Tag))
        {
            return $"#{value}";
        }

        var source = Terms.IsOfKind(term, Terms.Source) ? sources.Find(value) : null;
        return Excerpt.Line(source?.Title ?? value, MaxNameLength);
    }

    /// <param name="shift">Not 0.</param>
    public string For(Appraisal status, int shift, InterestModel? model)
    {
        if (status.Verdict != Verdict.None)
        {
            return For(status.Verdict);
        }

        var parts = LearnedParts(status.Entry, Math.Sign(shift), model);
        if (shift > 0 && status.Quietness > 0)
        {
            var howOften = status.PostsPerDay < RarePostsPerDay ? "rarely" : "less often than others";
            parts.Add(($"{PublisherOf(status.Entry)} posts {howOften}", status.QuietPart));
        }

        var largest = parts.Select(part => part.Size).DefaultIfEmpty().Max();
        List<string> reasons =
        [
            .. FirstDayReasons(status, shift),
            .. parts.Where(part => part.Size >= largest * NamedShare).Select(part => part.Reason),
        ];
        if (reasons.Count == 0)
        {
            return shift > 0 ? "it is unlike what you pass over" : "it is unlike what you read";
        }

        return string.Join("; ", reasons);
    }

    private static IEnumerable<string> FirstDayReasons(Appraisal status, int shift)
    {
        if (status.AddressesReader)
        {
            yield return "it mentions or answers you";
        }

        if (shift > 0 && status.Publishers > 1)
        {
            yield return $"{status.Publishers} sources carry this story";
        }
    }

    /// <summary>
    /// Who the status is from and what it is about, as far as each moves its score in this direction.
    /// </summary>
    private List<(string Reason, double Size)> LearnedParts(StatusEntry entry, int direction, InterestModel? model)
    {
        var parts = new List<(string Reason, double Size)>();
        if (model is null || store.Load(entry) is not { } status)
        {
            return parts;
        }

        var weights = model
            .Explain(Terms.Of(status.ToElementToRead()))
            .Select(term => term with { Weight = term.Weight * direction })
            .OrderByDescending(term => term.Weight)
            .ToLookup(term => IsTopic(term.Term));

        var origins = weights[false].Where(term => term.Weight > 0).ToList();
        if (origins.Count > 0)
        {
            parts.Add((DescribeOrigin(entry, origins[0].Term, direction), origins.Sum(term => term.Weight)));
        }

        // A word that is in no example got its weight from other words, and the reader would not recognise it.
        var topics = weights[true].Where(term => term.Weight > 0 && model.HasMet(term.Term)).ToList();
        if (topics.Count > 0)
        {
            var named = topics.Where(term => term.Weight >= topics[0].Weight * NamedShare).Take(MaxTopics);
            var names = string.Join(", ", named.Select(term => NameOf(term.Term)));
            parts.Add((direction > 0 ? names : $"you pass over {names}", weights[true].Sum(term => term.Weight)));
        }

        return parts.FindAll(part => part.Size > 0);
    }

    private static bool IsTopic(string term) => !Terms.IsLabel(term) || Terms.IsOfKind(term, Terms.Tag);

    private string DescribeOrigin(StatusEntry entry, string label, int direction)
    {
        var name = Terms.IsOfKind(label, Terms.Domain) ? $"links to {NameOf(label)}" : NameOf(label);
        if (direction < 0)
        {
            return $"you tend to pass over {name}";
        }

        var totals = sourceCounts.Totals(entry.TimelineId).GetValueOrDefault(entry.Source);
        var read = totals.Stored - totals.Unacked;
        var opensMost = Terms.IsOfKind(label, Terms.Source) && read > 0 && totals.Opened * 2 > read;
        return opensMost ? $"you open most of {name}" : $"you have liked {name}";
    }

    private string PublisherOf(StatusEntry entry)
    {
        var source = sources.FindByHash(entry.Source);
        var author = entry.Author.Length > 0 ? entry.Author : null;
        var name = PostingRates.IsPublishedBySource(entry) ? source?.Title ?? author : author ?? source?.Title;
        return Excerpt.Line(name ?? "its source", MaxNameLength);
    }
}
