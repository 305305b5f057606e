using System.Net;
using System.Net.Sockets;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Hosting;

/// <summary>The real command, as a user starts and stops it.</summary>
public sealed class ProcessTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_first_start_makes_its_folder_and_home_and_serves_whole_scripts()
    {
        using var server = new ServerProcess("--data", folder.File("new/data"), "-p", "0", "-o", "localhost");
        using var api = new ApiClient(await server.AddressAsync());
        var timelines = await api.GetAsync("api/timelines");
        Assert.Equal("home", Assert.Single(timelines.Json.EnumerateArray()).GetProperty("name").GetString());
        Assert.InRange((await api.GetAsync("_framework/blazor.web.js")).Ok.Text.Length, 100_000, int.MaxValue);
        Assert.Contains("startReader", (await api.GetAsync("js/app.js")).Ok.Text);
        Assert.Equal(HttpStatusCode.OK, (await api.GetAsync("healthz")).Status);
    }

    [Fact]
    public async Task What_stops_a_start_is_said_in_one_sentence()
    {
        using var running = new ServerProcess("--data", folder.File("held"), "-p", "0");
        var port = (await running.AddressAsync()).Port;
        (string[] Arguments, string Cause)[] cases =
        [
            (["--data", folder.File("free"), "-p", $"{port}"], $"Port {port} on 127.0.0.1 is in use"),
            (["--data", folder.File("held"), "-p", "0"], "is in use by another busybird"),
            (["--data", folder.File("held/busybird.db"), "-p", "0"], "cannot be used"),
            (["--data", folder.File("free"), "--port", "http"], "BusyBird.Port: it must be a whole number"),
            (["--data", folder.File("free"), folder.File("none.json")], "none.json does not exist"),
            (["--data", folder.File("free"), "--prot"], "Unknown option '--prot'"),
        ];
        foreach (var (arguments, cause) in cases)
        {
            var (code, output, errors) = await ServerProcess.RunAsync(arguments);
            Assert.Contains(cause, Assert.Single(errors.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
            Assert.Equal((true, ""), (code != 0, output));
        }
    }

    [Fact]
    public async Task A_signal_during_the_start_is_no_crash()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no signals.");
        using var server = new ServerProcess("--data", folder.Path, "-p", "0");

        // The keys are made after the host has taken over the signals, and before it listens.
        await Waiting.UntilAsync(() => Directory.Exists(folder.File("keys")));
        await server.SignalAsync("TERM");
        Assert.Equal((0, ""), (await server.ExitCodeAsync(), await server.Errors));
        while (await server.ReadLineAsync() is { } line)
        {
            Assert.DoesNotContain("Exception", line);
        }
    }

    [Fact]
    public async Task A_signal_stops_it_cleanly_with_a_poll_waiting_and_a_source_hanging()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no signals.");
        using var silent = new TcpListener(IPAddress.Loopback, 0);
        silent.Start();
        using var server = new ServerProcess("--data", folder.Path, "-p", "0");
        using var api = new ApiClient(await server.AddressAsync());
        var poll = api.GetAsync("timelines/home/updates/unacked_counts.json?total=0");
        await api.PostAsync("api/timelines/home/sources", $$"""{"url":"http://{{silent.LocalEndpoint}}/"}""");
        using var held = await silent.AcceptTcpClientAsync().WaitAsync(Waiting.Deadline);

        await server.SignalAsync("TERM");
        (await poll).AssertRefused(HttpStatusCode.ServiceUnavailable, "stopping");
        Assert.Equal((0, ""), (await server.ExitCodeAsync(), await server.Errors));
        Assert.DoesNotContain("Exception", await server.Output);
    }
}
