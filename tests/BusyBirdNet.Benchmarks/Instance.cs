using System.Diagnostics;
using System.Text;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Benchmarks;

/// <summary>The real server in a process of its own, with default settings and a scratch data folder.</summary>
internal sealed class Instance : IDisposable
{
    private readonly ScratchFolder folder = new();
    private Process? process;
    private HttpClient client = null!;

    /// <summary>How many sample statuses it has been given.</summary>
    public int Count { get; private set; }

    public double ResidentMegabytes
    {
        get
        {
            process!.Refresh();
            return process.WorkingSet64 / 1e6;
        }
    }

    public static async Task<Instance> StartAsync(int statuses)
    {
        var instance = new Instance();
        await instance.RestartAsync();
        while (instance.Count < statuses)
        {
            await instance.PostAsync(instance.NextBatch(Math.Min(1_000, statuses - instance.Count)));
        }

        await instance.SettleAsync();
        return instance;
    }

    /// <summary>Gives the seconds from launch to the first page.</summary>
    public async Task<double> RestartAsync()
    {
        Stop();
        var watch = Stopwatch.StartNew();
        string[] arguments = [Path.Combine(AppContext.BaseDirectory, "BusyBirdNet.dll"), "--data", folder.Path, "--port", "0"];
        process = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true })!;
        client = new HttpClient { BaseAddress = new Uri((await process.StandardOutput.ReadLineAsync())!.Split(' ')[^1]) };
        await GetAsync("timelines/home/statuses.json");
        return watch.Elapsed.TotalSeconds;
    }

    /// <summary>Waits until the process is idle, so that one step's indexing is not counted against the next.</summary>
    public async Task SettleAsync()
    {
        for (var before = TimeSpan.FromDays(-1); process!.TotalProcessorTime - before > TimeSpan.FromMilliseconds(30); process.Refresh())
        {
            before = process.TotalProcessorTime;
            await Task.Delay(500);
        }
    }

    public byte[] NextBatch(int count) => Samples.Batch((Count += count) - count, count);

    public Task GetAsync(string path) => client.GetByteArrayAsync(path);

    public Task PostAsync(byte[] statuses) => SendAsync(HttpMethod.Post, "timelines/home/statuses.json", statuses);

    public Task SendAsync(HttpMethod method, string path, string body) => SendAsync(method, path, Encoding.UTF8.GetBytes(body));

    public void Dispose()
    {
        Stop();
        folder.Dispose();
    }

    private async Task SendAsync(HttpMethod method, string path, byte[] body)
    {
        using var request = new HttpRequestMessage(method, path) { Content = new ByteArrayContent(body) };
        (await client.SendAsync(request)).EnsureSuccessStatusCode().Dispose();
    }

    private void Stop()
    {
        client?.Dispose();
        process?.Kill();
        process?.WaitForExit();
        process?.Dispose();
    }
}
