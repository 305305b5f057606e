using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Opml;

/// <summary>Reads the outlines of an OPML file that stand for feeds, each with the folder that it is in.</summary>
internal static class OpmlReader
{
    public static IReadOnlyList<Outline> Read(string text)
    {
        var tags = OpmlScanner.Scan(text);
        var lacksEndTags = tags.Count(tag => tag.StaysOpen) != tags.Count(tag => tag.Attributes is null);
        var outlines = new List<Outline>();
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
                outlines.Add(new Outline(line, folder, attributes));
            }

            if (staysOpen)
            {
                var folderName = isFolder ? ReadFolderName(attributes) : null;
                open.Push(new OpenOutline(folderName ?? folder, isFolder));
            }
        }

        return outlines;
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

    private readonly record struct OpenOutline(string? InnermostFolder, bool IsFolder);
}
