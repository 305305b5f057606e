using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using BusyBirdNet.Benchmarks.Driving;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Benchmarks.Baselines;

/// <summary>Python's feedparser, parsing feeds that are already in its memory.</summary>
internal static class Feedparser
{
    private const string Script = """
        import feedparser, pathlib, sys, time
        feeds = [path.read_bytes() for path in pathlib.Path(sys.argv[1]).iterdir()]
        start = time.perf_counter()
        items = sum(len(feedparser.parse(feed).entries) for feed in feeds)
        print(items, time.perf_counter() - start)
        """;

    /// <summary>Feeds a second, or null if no Python here has feedparser.</summary>
    public static async Task<double?> RateAsync(IReadOnlyList<byte[]> feeds, int items)
    {
        using var folder = new ScratchFolder();
        foreach (var (number, feed) in feeds.Index())
        {
            await File.WriteAllBytesAsync(folder.File($"{number}.xml"), feed);
        }

        // The first Python on the path is often not the one that has the system's packages.
        foreach (var python in (string[])["python3", "/usr/bin/python3"])
        {
            var output = await RunAsync(python, folder.Path);
            if (output.Split(' ') is [var found, var seconds])
            {
                Subject.Expect(items, int.Parse(found, CultureInfo.InvariantCulture), "items from feedparser");
                return feeds.Count / double.Parse(seconds, CultureInfo.InvariantCulture);
            }
        }

        return null;
    }

    private static async Task<string> RunAsync(string python, string folder)
    {
        try
        {
            var start = new ProcessStartInfo(python, ["-c", Script, folder])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            };
            using var process = Process.Start(start)!;
            var output = process.StandardOutput.ReadToEndAsync();
            var errors = process.StandardError.ReadToEndAsync();
            await Task.WhenAll(output, errors);
            return await output;
        }
        catch (Win32Exception)
        {
            return "";
        }
    }
}
