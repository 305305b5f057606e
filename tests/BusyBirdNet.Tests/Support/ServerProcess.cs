using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace BusyBirdNet.Tests.Support;

/// <summary>The real command in a process of its own, started from a folder that is not the app's.</summary>
internal sealed class ServerProcess : IDisposable
{
    private readonly Process process;

    public ServerProcess(params string[] arguments)
    {
        var dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        var program = Path.Combine(AppContext.BaseDirectory, "BusyBirdNet.dll");
        var start = new ProcessStartInfo(dotnet, [program, .. arguments])
        {
            WorkingDirectory = Path.GetTempPath(),
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var name in start.Environment.Keys.ToList())
        {
            if (name.StartsWith("BUSYBIRD_", StringComparison.OrdinalIgnoreCase))
            {
                start.Environment.Remove(name);
            }
        }

        LoopbackNetwork.Confine(start.Environment);
        process = Process.Start(start)!;
        Errors = process.StandardError.ReadToEndAsync();
    }

    public Task<string> Errors { get; }

    /// <summary>What the process prints after its address. The task ends when the process does.</summary>
    public Task<string> Output { get; private set; } = Task.FromResult("");

    public long ResidentBytes
    {
        get
        {
            process.Refresh();
            return process.WorkingSet64;
        }
    }

    public static Task<(int Code, string Output, string Errors)> RunAsync(string[] arguments, string input = "") =>
        RunAsync(arguments, Encoding.UTF8.GetBytes(input));

    public static async Task<(int Code, string Output, string Errors)> RunAsync(string[] arguments, byte[] input)
    {
        using var command = new ServerProcess(arguments);
        command.Output = command.process.StandardOutput.ReadToEndAsync();
        await command.process.StandardInput.BaseStream.WriteAsync(input);
        command.process.StandardInput.Close();
        return (await command.ExitCodeAsync(), await command.Output, await command.Errors);
    }

    public Task<string?> ReadLineAsync() => process.StandardOutput.ReadLineAsync().WaitAsync(Waiting.Deadline);

    public async Task<Uri> AddressAsync()
    {
        while (await ReadLineAsync() is { } line)
        {
            if (line.StartsWith("BusyBirdNet is listening on ", StringComparison.Ordinal))
            {
                Output = process.StandardOutput.ReadToEndAsync();
                return new Uri(line.Split(' ')[^1]);
            }
        }

        throw new InvalidOperationException(await Errors);
    }

    public async Task<int> ExitCodeAsync()
    {
        await process.WaitForExitAsync().WaitAsync(Waiting.Deadline);
        return process.ExitCode;
    }

    public async Task SignalAsync(string signal)
    {
        var command = $"kill -s {signal} {process.Id.ToString(CultureInfo.InvariantCulture)}";
        using var kill = Process.Start("sh", ["-c", command]);
        await kill.WaitForExitAsync();
    }

    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }
}
