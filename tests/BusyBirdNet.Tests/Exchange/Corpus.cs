namespace BusyBirdNet.Tests.Exchange;

internal static class Corpus
{
    /// <summary>The files of the folders that match, or a skipped test.</summary>
    public static List<string> Files(string folders)
    {
        var root = Environment.GetEnvironmentVariable("BUSYBIRD_CORPUS");
        Assert.SkipWhen(string.IsNullOrEmpty(root), "BUSYBIRD_CORPUS does not name a folder of saved files.");
        List<string> files =
        [
            .. Directory
                .GetDirectories(root, folders)
                .SelectMany(folder => Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
                .Order(),
        ];
        Assert.NotEmpty(files);
        return files;
    }
}
