using System.Diagnostics;

namespace BusyBirdNet.Benchmarks.Driving;

/// <summary>A server in a process of its own, whose first line ends in its address.</summary>
internal sealed class Child(Process process, Uri address) : IDisposable
{
    public Uri Address => address;

    public double ResidentMegabytes => Refreshed.WorkingSet64 / 1e6;

    public double PeakMegabytes => Refreshed.PeakWorkingSet64 / 1e6;

    public TimeSpan ProcessorTime => Refreshed.TotalProcessorTime;

    /// <summary>The process, with its cached figures read again.</summary>
    private Process Refreshed
    {
        get
        {
            process.Refresh();
            return process;
        }
    }

    public static async Task<Child> StartAsync(string assembly, params string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, assembly), .. arguments])
        {
            RedirectStandardOutput = true,

            // Some workloads star statuses, whose made-up links must not be fetched.
            Environment = { ["BusyBird__Pictures__KeepStarred"] = "false" },
        };
        var process = Process.Start(start)!;
        var line = await process.StandardOutput.ReadLineAsync() ?? throw new IOException($"{assembly} did not start.");

        // The rest of the output is discarded, so that a full pipe never blocks the server.
        _ = process.StandardOutput.BaseStream.CopyToAsync(Stream.Null);
        return new Child(process, new Uri(line.Split(' ')[^1]));
    }

    /// <summary>Waits until the server is idle, so that one step's indexing is not counted against the next.</summary>
    public async Task SettleAsync()
    {
        // A start far in the past makes it wait at least once.
        var before = TimeSpan.FromDays(-1);
        while (ProcessorTime - before > TimeSpan.FromMilliseconds(20))
        {
            before = ProcessorTime;
            await Task.Delay(600);
        }
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }
}
