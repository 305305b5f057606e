using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Opml;

/// <summary>A folder, with the folders that it is in. Two paths are equal if all of their names are.</summary>
internal sealed record FolderPath(string Name, FolderPath? Parent, int Depth)
{
    // Deeper folders are told apart by their innermost names alone, which bounds the cost of comparing them.
    private const int MaxDepth = 8;

    public static FolderPath? Within(FolderPath? parent, string? name)
    {
        if (name is null)
        {
            return parent;
        }

        var keptParent = parent?.Depth >= MaxDepth ? parent.Parent : parent;
        return new FolderPath(name, keptParent, (keptParent?.Depth ?? 0) + 1);
    }

    /// <summary>The first path in OPML 2.0's attribute, which reads "/Birds/Owls,/Night".</summary>
    public static FolderPath? OfCategory(string? categories)
    {
        var paths = (categories ?? "").Split(',').Select(Parse);
        return paths.FirstOrDefault(path => path is not null);
    }

    /// <summary>Names each folder by as much of the end of its path as tells it from the others.</summary>
    public static Dictionary<FolderPath, string> NameAll(IEnumerable<FolderPath> paths)
    {
        var folders = paths.Distinct().ToList();
        var foldersPerEnding = folders.SelectMany(folder => folder.Endings()).CountBy(ending => ending).ToDictionary();
        return folders.ToDictionary(folder => folder, NameOf);

        string NameOf(FolderPath folder) =>
            folder.Endings().FirstOrDefault(ending => foldersPerEnding[ending] == 1) ?? folder.Endings().Last();
    }

    private static FolderPath? Parse(string path) =>
        path.Split('/').Select(FeedText.Line).Aggregate((FolderPath?)null, Within);

    /// <summary>"Owls", then "Birds/Owls", and so on to the whole path.</summary>
    private IEnumerable<string> Endings()
    {
        var ending = Name;
        yield return ending;
        for (var folder = Parent; folder is not null; folder = folder.Parent)
        {
            ending = $"{folder.Name}/{ending}";
            yield return ending;
        }
    }
}
