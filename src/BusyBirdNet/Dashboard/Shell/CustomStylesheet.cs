using BusyBirdNet.Configuration;

namespace BusyBirdNet.Dashboard.Shell;

/// <summary>The user's stylesheet, which may appear or change while the server runs.</summary>
internal sealed class CustomStylesheet(ServerConfiguration configuration)
{
    public string FullPath { get; } = Path.Combine(configuration.DataFolder, configuration.Settings.Stylesheet);

    /// <summary>Changes with the file, so that browsers fetch it again. Null if there is no file.</summary>
    public string? Address => File.Exists(FullPath) ? $"custom.css?v={File.GetLastWriteTimeUtc(FullPath).Ticks}" : null;

    public IResult Serve()
    {
        if (!File.Exists(FullPath))
        {
            return TypedResults.NotFound();
        }

        // The file is read as text, so that one saved as UTF-16 is served as UTF-8.
        return TypedResults.Text(File.ReadAllText(FullPath), "text/css; charset=utf-8");
    }
}
