namespace BusyBirdNet.Core.Stories;

/// <summary>Decides whether two articles tell the same news. A false join hides news, so any doubt means no.</summary>
internal static class NewsSimilarity
{
    private const int MinSharedWords = 3;
    private const int MaxWordsChangedInTemplate = 1;
    private const double MinHeadlineSimilarity = 0.45;
    private const double MinUnspacedHeadlineSimilarity = 0.6;
    private const double MinShortHeadlineSimilarity = 0.75;
    private const double MinOpeningSimilarity = 0.2;

    // Headlines that are only fairly alike need openings that are more so.
    private const double MinSimilaritySum = 0.75;

    // Without openings to compare, the headlines must be long and almost the same.
    private const int MinOpeningWords = 5;
    private const int MinLoneHeadlineWords = 5;
    private const double MinLoneHeadlineSimilarity = 0.9;

    /// <summary>Higher for a closer pair, and 0 if they are not the same news.</summary>
    public static double Of(NewsText a, NewsText b)
    {
        if (!a.Headline.MayShare(b.Headline, MinSharedWords) || a.Headline.CountShared(b.Headline) < MinSharedWords)
        {
            return 0;
        }

        var headlines = a.Headline.SimilarityTo(b.Headline);
        if (headlines < RequiredOfHeadlines(a, b) || Contradict(a, b))
        {
            return 0;
        }

        if (Math.Min(a.Opening.Count, b.Opening.Count) < MinOpeningWords)
        {
            var isLong = a.Headline.CountShared(b.Headline) >= MinLoneHeadlineWords;
            return isLong && headlines >= MinLoneHeadlineSimilarity ? headlines : 0;
        }

        var openings = a.Opening.SimilarityTo(b.Opening);
        return openings >= MinOpeningSimilarity && headlines + openings >= MinSimilaritySum ? headlines + openings : 0;
    }

    private static double RequiredOfHeadlines(NewsText a, NewsText b)
    {
        // A headline of three words may be no more than the name of its subject.
        if (Math.Min(a.Headline.Count, b.Headline.Count) <= MinSharedWords)
        {
            return MinShortHeadlineSimilarity;
        }

        // One long word in common is many pairs of characters.
        return a.IsUnspaced ? MinUnspacedHeadlineSimilarity : MinHeadlineSimilarity;
    }

    /// <summary>Whether the headlines are of different episodes, releases, days, figures, places or outcomes.</summary>
    private static bool Contradict(NewsText a, NewsText b)
    {
        var instalmentsDiffer = HasExtra(a.Instalments, b.Instalments) || HasExtra(b.Instalments, a.Instalments);
        return instalmentsDiffer
            || NamesDiffer(a, b)
            || EachHasExtra(a.Numbers, b.Numbers)
            || EachHasExtra(a.Dates, b.Dates)
            || a.Direction * b.Direction < 0;
    }

    /// <summary>Whether each headline has a name that the other article has nowhere.</summary>
    private static bool NamesDiffer(NewsText a, NewsText b)
    {
        // Two writers choose different nouns anyway. That counts only if the rest is the same, as in a template.
        var changedWords = Math.Max(a.Headline.CountMissingFrom(b.Headline), b.Headline.CountMissingFrom(a.Headline));
        if (a.CapitalisesNouns && changedWords > MaxWordsChangedInTemplate)
        {
            return false;
        }

        return a.Names.CountMissingFrom(b.Headline, b.Opening) > 0
            && b.Names.CountMissingFrom(a.Headline, a.Opening) > 0;
    }

    private static bool HasExtra(WordSet words, WordSet others) => words.CountMissingFrom(others) > 0;

    // One headline may simply say more than the other.
    private static bool EachHasExtra(WordSet a, WordSet b) => HasExtra(a, b) && HasExtra(b, a);
}
