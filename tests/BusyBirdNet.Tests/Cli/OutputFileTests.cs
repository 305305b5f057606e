using System.Diagnostics;
using BusyBirdNet.Cli;
using BusyBirdNet.Client;
using BusyBirdNet.Core;
using BusyBirdNet.Storage;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Cli;

public sealed class OutputFileTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public OutputFileTests() => Assert.SkipUnless(OperatingSystem.IsLinux(), "It needs Linux's links and pipes.");

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("echo 'older and longer' > real; ln -s real out")]
    [InlineData("ln -s real out")]
    [InlineData("echo 'older and longer' > real; ln real out")]
    [InlineData("touch real; mkdir -p a/b; ln -s a/b c; ln -s ../../real c/up; ln -s c/up out")]
    public async Task A_link_is_written_through(string setup)
    {
        await RunShellAsync(setup);

        await WriteAsync(folder.File("out"));

        Assert.Equal(("new", "new"), (File.ReadAllText(folder.File("real")), File.ReadAllText(folder.File("out"))));
    }

    [Theory]
    [InlineData("ln -s real out")]
    [InlineData("ln real out")]
    public async Task A_failure_leaves_the_file_as_it_was(string setup)
    {
        await RunShellAsync($"printf old > real; {setup}");

        await Assert.ThrowsAsync<RefusedException>(() =>
            OutputFile.WriteAsync(folder.File("out"), async (output, cancellation) =>
            {
                await output.WriteAsync("half"u8.ToArray(), cancellation);
                throw new IOException("The connection was cut.");
            })
        );

        Assert.Equal("old", File.ReadAllText(folder.File("real")));
        Assert.Equal(2, Directory.GetFiles(folder.Path).Length);
    }

    [Fact]
    public async Task A_pipe_gets_the_output_and_stays_a_pipe()
    {
        await RunShellAsync("mkfifo pipe");
        var reading = RunShellAsync("timeout 60 cat pipe > real");

        await WriteAsync(folder.File("pipe"));
        await reading;

        Assert.Equal("new", File.ReadAllText(folder.File("real")));
        Assert.True(FileStatus.Of(folder.File("pipe"))!.IsSpecial);
    }

    [Fact]
    public async Task A_full_disk_is_not_blamed_on_the_server()
    {
        await using var server = await TestServer.StartAsync();
        await server.Api.AddAsync("{}");
        using var full = File.OpenHandle("/dev/full", FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        var path = $"/dev/fd/{full.DangerousGetHandle()}";
        using var client = ServerClient.To($"{server.Address}", token: null);

        var refusal = await Assert.ThrowsAsync<RefusedException>(() =>
            OutputFile.WriteAsync(path, (output, cancellation) =>
                client.CopyAsync(HttpMethod.Get, "api/timelines/home/export", null, output, cancellation)
            )
        );

        Assert.EndsWith("No space left on device.", refusal.Message);
    }

    private static Task WriteAsync(string path) =>
        OutputFile.WriteAsync(path, (output, cancellation) =>
            output.WriteAsync("new"u8.ToArray(), cancellation).AsTask()
        );

    private async Task RunShellAsync(string script)
    {
        using var shell = Process.Start(
            new ProcessStartInfo("sh", ["-ec", script]) { WorkingDirectory = folder.Path }
        )!;
        await shell.WaitForExitAsync();
        Assert.Equal(0, shell.ExitCode);
    }
}
