namespace BusyBirdNet.BrowserTests;

/// <summary>Programs that tests need and a machine may lack.</summary>
internal static class Installed
{
    public static string? Find(params string[] names)
    {
        var searchPath = Environment.GetEnvironmentVariable("PATH");
        if (searchPath is null)
        {
            return null;
        }

        var folders = searchPath.Split(Path.PathSeparator).Append("/usr/sbin");
        var candidates = folders.SelectMany(folder => names.Select(name => Path.Combine(folder, name)));
        return candidates.FirstOrDefault(File.Exists);
    }

    /// <summary>Skips the test if the program is missing, except in CI, where the test fails.</summary>
    public static T Require<T>(T? found, string reason)
        where T : class
    {
        Assert.SkipWhen(found is null && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("CI")), reason);
        return found ?? throw new InvalidOperationException(reason);
    }
}
