namespace BusyBirdNet.Tests.Exchange;

/// <summary>Real feeds and recorded replies, in the folder that BUSYBIRD_CORPUS names.</summary>
internal static class Corpus
{
    /// <summary>The files of the folders that match the pattern. Skips the test if there is no corpus.</summary>
    public static List<string> Files(string folders)
    {
        var root = Environment.GetEnvironmentVariable("BUSYBIRD_CORPUS");
        Assert.SkipWhen(string.IsNullOrEmpty(root), "BUSYBIRD_CORPUS does not name a folder of saved files.");
        var files = Directory
            .GetDirectories(root, folders)
            .SelectMany(folder => Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
            .Order()
            .ToList();
        Assert.NotEmpty(files);
        return files;
    }
}
