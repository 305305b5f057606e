using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Opml;

/// <summary>
/// Makes one outline of a feed that a file lists several times. Readers with tags list a feed under each of them, and
/// some also at the top. A source for each would make every item unread as many times.
/// </summary>
internal static class RepeatedFeeds
{
    public static IReadOnlyList<Outline> Merge(IEnumerable<Outline> outlines)
    {
        var byFeed = outlines.Index().GroupBy(entry => KeyOf(entry.Item) ?? $"{entry.Index}", entry => entry.Item);
        return [.. byFeed.Select(repeats => MergeRepeats([.. repeats]))];
    }

    /// <summary>
    /// Null for an outline that stands alone. In our own export, each outline was a source of its own.
    /// </summary>
    private static string? KeyOf(Outline outline)
    {
        if (outline.IsOurExport || outline.Url is null)
        {
            return null;
        }

        var address = WebAddress.Parse(outline.Url);
        return address is null
            ? $"handle {outline.Url.ToUpperInvariant()}"
            : $"address {address.UserInfo}@{address.Authority}{address.AbsolutePath.TrimEnd('/')}{address.Query}";
    }

    private static Outline MergeRepeats(List<Outline> repeats)
    {
        var chosen = repeats.Find(outline => outline.Folder is not null) ?? repeats[0];
        var folders = repeats.SelectMany(outline => outline.OtherFolders.Prepend(outline.Folder));
        return chosen with { OtherFolders = [.. folders.Distinct().Where(folder => folder != chosen.Folder)] };
    }
}
