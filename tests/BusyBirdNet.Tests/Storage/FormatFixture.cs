namespace BusyBirdNet.Tests.Storage;

/// <summary>Finds what a format version left in <c>Formats</c>.</summary>
internal static class FormatFixture
{
    public static string BackupPath(int version) => PathOf(version, "backup.zip");

    public static string RepliesPath(int version) => PathOf(version, "replies.json");

    public static void CopyData(int version, string to) => CopyFolder(PathOf(version, "data"), to);

    public static void CopyFolder(string from, string to)
    {
        foreach (var file in Directory.GetFiles(from, "*", SearchOption.AllDirectories))
        {
            var copy = new FileInfo(Path.Combine(to, Path.GetRelativePath(from, file)));
            copy.Directory!.Create();
            File.Copy(file, copy.FullName);
        }
    }

    private static string PathOf(int version, string name) =>
        Path.Combine(AppContext.BaseDirectory, "Storage", "Formats", $"{version}", name);
}
