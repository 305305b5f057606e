using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Opml;

/// <summary>Reads the outlines of an OPML file that stand for feeds, each with the folder that it is in.</summary>
internal static class OpmlReader
{
    public static IReadOnlyList<Outline> Read(string text)
    {
        var tags = OpmlScanner.Scan(text);
        var lacksEndTags = tags.Count(tag => tag.StaysOpen) != tags.Count(tag => tag.Attributes is null);
        var feeds = new List<FoundFeed>();
        var open = new Stack<OpenOutline>();
        foreach (var (line, attributes, staysOpen) in tags)
        {
            if (attributes is null)
            {
                open.TryPop(out _);
                continue;
            }

            // The end tags that are missing are those of feeds, so the next outline ends a feed.
            if (lacksEndTags && open.TryPeek(out var previous) && !previous.IsFolder)
            {
                open.Pop();
            }

            var folder = open.TryPeek(out var parent) ? parent.InnermostFolder : null;
            var isFolder = IsFolder(attributes, staysOpen);
            if (!isFolder)
            {
                var category = FolderPath.OfCategory(attributes.GetValueOrDefault("category"));
                feeds.Add(new FoundFeed(new Outline(line, folder?.Name, attributes), folder ?? category));
            }

            if (staysOpen)
            {
                var folderName = isFolder ? ReadFolderName(attributes) : null;
                open.Push(new OpenOutline(FolderPath.Within(folder, folderName), isFolder));
            }
        }

        var folderNames = FolderPath.NameAll(feeds.Select(feed => feed.Path).OfType<FolderPath>());
        return RepeatedFeeds.Merge(feeds.Select(feed => Place(feed, folderNames)));
    }

    private static Outline Place(FoundFeed feed, Dictionary<FolderPath, string> folderNames)
    {
        var (outline, path) = feed;
        var folder = path is null ? null : folderNames[path];

        // Version 0.1 went by the innermost outline alone, so a feed that it imported is there.
        return folder == outline.Folder ? outline : outline with { Folder = folder, OtherFolders = [outline.Folder] };
    }

    private static bool IsFolder(Dictionary<string, string> attributes, bool staysOpen)
    {
        if (attributes.ContainsKey("xmlurl"))
        {
            return false;
        }

        var looksLikeFeed =
            attributes.ContainsKey("url")
            || attributes.ContainsKey("htmlurl")
            || attributes.GetValueOrDefault("type") is "rss" or "atom";
        return staysOpen || !looksLikeFeed;
    }

    private static string? ReadFolderName(Dictionary<string, string> attributes) =>
        FeedText.Line(attributes.GetValueOrDefault("text") ?? attributes.GetValueOrDefault("title"));

    private readonly record struct OpenOutline(FolderPath? InnermostFolder, bool IsFolder);

    /// <param name="Path">The outlines around the feed, or else its category.</param>
    private readonly record struct FoundFeed(Outline Outline, FolderPath? Path);
}
