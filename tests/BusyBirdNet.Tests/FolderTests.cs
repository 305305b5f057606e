using System.Reflection;
using System.Text.RegularExpressions;

namespace BusyBirdNet.Tests;

/// <summary>
/// Reads the source, as a constant leaves no trace in an assembly. The files that lie directly in a parent folder are
/// left out: they list its subfolders, or are public types that cannot leave their namespace.
/// </summary>
public sealed class FolderTests
{
    [Theory]
    [InlineData("BusyBirdNet")]
    [InlineData("BusyBirdNet/Dashboard")]
    [InlineData("BusyBirdNet.Sources")]
    public void Folders_depend_on_each_other_one_way(string parent)
    {
        var folders = new DirectoryInfo(Path.Combine(RepositoryRoot(), "src", parent))
            .GetDirectories()
            .Where(folder => folder.Name is not ("bin" or "obj"))
            .ToList();
        var uses = folders.ToDictionary(folder => folder.Name, folder => FoldersUsedBy(folder, folders, parent));

        Assert.Contains(uses, folder => folder.Value.Count > 0);
        foreach (var folder in folders)
        {
            var cycle = FindCycle([folder.Name], uses);
            Assert.True(cycle is null, $"These folders of {parent} use each other: {cycle}");
        }
    }

    private static List<string> FoldersUsedBy(DirectoryInfo user, List<DirectoryInfo> folders, string parent)
    {
        var source = string.Concat(SourceFiles(user).Select(file => File.ReadAllText(file.FullName)));
        var used = new List<string>();
        foreach (var folder in folders.Where(folder => folder != user))
        {
            var references = string.Join('|', ReferencesTo(folder, parent));
            if (Regex.IsMatch(source, $@"(?<![\w.])({references})\b"))
            {
                used.Add(folder.Name);
            }
        }

        return used;
    }

    /// <summary>A pattern for each way in which source code can refer to the folder.</summary>
    private static IEnumerable<string> ReferencesTo(DirectoryInfo folder, string parent)
    {
        var parentNamespace = parent.Replace('/', '.');
        yield return Regex.Escape($"{parentNamespace}.{folder.Name}");
        foreach (var file in SourceFiles(folder))
        {
            // A few public types lie in a folder but have the parent's namespace, and so need no prefix.
            var needsPrefix = !File.ReadAllText(file.FullName).Contains($"namespace {parentNamespace};");
            var type = Path.GetFileNameWithoutExtension(file.Name);
            yield return needsPrefix ? $@"{folder.Name}\.{type}" : type;
        }
    }

    private static string? FindCycle(List<string> path, Dictionary<string, List<string>> uses)
    {
        foreach (var used in uses[path[^1]])
        {
            var cycle = path.Contains(used) ? string.Join(" → ", [.. path, used]) : FindCycle([.. path, used], uses);
            if (cycle is not null)
            {
                return cycle;
            }
        }

        return null;
    }

    private static IEnumerable<FileInfo> SourceFiles(DirectoryInfo folder) =>
        folder.GetFiles("*", SearchOption.AllDirectories).Where(file => file.Extension is ".cs" or ".razor");

    private static string RepositoryRoot()
    {
        var metadata = typeof(FolderTests).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>();
        return metadata.Single(attribute => attribute.Key == "RepositoryRoot").Value!;
    }
}
