namespace BusyBirdNet.BrowserTests;

/// <summary>Programs that tests need and a machine may lack.</summary>
internal static class Installed
{
    public static string? Find(params string[] names) =>
        Environment
            .GetEnvironmentVariable("PATH")
            ?.Split(Path.PathSeparator)
            .Append("/usr/sbin")
            .SelectMany(folder => names.Select(name => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);

    /// <summary>Skips the test if it is missing, except in CI, where it fails.</summary>
    public static T Require<T>(T? found, string reason)
        where T : class
    {
        Assert.SkipWhen(found is null && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("CI")), reason);
        return found ?? throw new InvalidOperationException(reason);
    }
}
