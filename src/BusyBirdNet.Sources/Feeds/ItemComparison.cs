namespace BusyBirdNet.Sources.Feeds;

/// <summary>
/// Tells whether a listed item is a stored one that was corrected. In doubt it is not: a false match hides news, while
/// a missed one only shows an item twice.
/// </summary>
internal sealed class ItemComparison
{
    // A body of so many words is taken for the item's own, and not for a stock phrase.
    private const int DistinctiveWords = 12;
    private const int ArticleWords = 30;
    private const int LongArticleWords = 60;

    private const double Half = 0.5;

    private readonly ListedItem item;
    private readonly ItemFacts listed;
    private readonly ItemFacts stored;
    private readonly WordChange title;
    private readonly WordChange body;

    public ItemComparison(ListedItem item, ItemFacts listed, ItemFacts stored)
    {
        this.item = item;
        this.listed = listed;
        this.stored = stored;
        title = WordChange.Between(stored.Title, listed.Title);
        body = WordChange.Between(stored.Body, listed.Body);
    }

    private bool HasOtherFiles
    {
        get
        {
            var hasOtherAttachments = stored.Files.Count > 0 && !stored.Files.Intersect(listed.Files).Any();
            var hasOtherPicture =
                stored.Picture is not null && listed.Picture is not null && stored.Picture != listed.Picture;
            return (hasOtherAttachments && listed.Files.Count > 0) || (hasOtherPicture && body.Kept < ArticleWords);
        }
    }

    /// <summary>The content alone says that this is the same item.</summary>
    private bool IsCorrection
    {
        get
        {
            if (HasOtherFiles || title.DropsNumber || !body.IsSlight)
            {
                return false;
            }

            var isReworded = body.Kept >= LongArticleWords || (body.Kept > 0 && title.Overlap >= Half);
            return title.IsSlight || isReworded;
        }
    }

    /// <summary>For an item that has kept its id and has a new date.</summary>
    public bool IsEditDespiteDate()
    {
        // The time of the last update changes with every edit, so it says less than a new date of publication.
        var isRevised = body.Overlap >= Half && (body.Removed == 0 || body.OldCount >= ArticleWords);
        var isUpdate = item.Content.IsDatedByUpdate && title.IsNone && !HasOtherFiles;
        return IsCorrection || (isUpdate && (isRevised || body.OldCount == 0));
    }

    /// <summary>For an item with a new id.</summary>
    /// <param name="sharesLink">Other items of the feed have the same link.</param>
    /// <param name="isOneOfBatch">Other items of the feed have the same date and body.</param>
    public bool IsRenamed(long storedSeconds, bool sharesLink, bool isOneOfBatch)
    {
        var hasSameLink = listed.Link is not null && listed.Link == stored.Link && !sharesLink;
        if (item.HasOwnDate && item.Seconds != storedSeconds)
        {
            // A short notice may well be given again word for word.
            return hasSameLink && body.Kept >= ArticleWords && IsCorrection;
        }

        var hasSameTime = item.HasOwnDate && item.Date.TimeOfDay != TimeSpan.Zero;
        if (hasSameLink)
        {
            var sharesWords = title.Kept > 0 || (body.Kept > 0 && body.Overlap >= Half);
            var keepsBody = body.IsSlight && body.Kept > 0 && !title.DropsNumber && !HasOtherFiles;
            return IsCorrection || (hasSameTime && sharesWords) || (item.HasOwnDate && keepsBody);
        }

        if (hasSameTime && !isOneOfBatch)
        {
            var isOwnBody = body.IsSlight && body.Kept >= DistinctiveWords && !title.DropsNumber && !HasOtherFiles;
            return IsCorrection || isOwnBody;
        }

        return IsRenamedByTextAlone(isOneOfBatch);
    }

    private static IEnumerable<char> DigitsOf(string? link) => (link ?? "").Where(char.IsAsciiDigit);

    private bool IsRenamedByTextAlone(bool isOneOfBatch)
    {
        // Links that differ in a number lead to different items, as with /builds/41 and /builds/42.
        if (!IsCorrection || !DigitsOf(listed.Link).SequenceEqual(DigitsOf(stored.Link)))
        {
            return false;
        }

        var isRepeat = listed.Title == stored.Title && listed.Body == stored.Body && listed.Link == stored.Link;
        var hasText = title.Kept + body.Kept > 0;
        var isOwnBody = body.Kept >= DistinctiveWords && !isOneOfBatch;
        return hasText && !isRepeat && (title.IsNone || isOwnBody);
    }
}
