using System.Diagnostics;

namespace BusyBirdNet.BrowserTests.Drivers;

/// <summary>The programs that make up one browser. They share a scratch home folder, and are ended together.</summary>
internal sealed class ChildProcesses : IDisposable
{
    private readonly Stack<Process> processes = new();

    public ScratchFolder Home { get; } = new();

    /// <summary>Added to the environment of the programs that are started from now on.</summary>
    public Dictionary<string, string> Variables { get; } = [];

    public void Start(string program, params string[] arguments) => Start(program, arguments, onLine: _ => { });

    /// <summary>Starts a program, and returns the first line of its output that matches.</summary>
    public Task<string> StartAndReadAsync(string program, string[] arguments, Func<string, bool> matches)
    {
        var found = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        Start(program, arguments, OnLine);
        return found.Task.WaitAsync(Waiting.Deadline);

        void OnLine(string? line)
        {
            if (line is not null && matches(line))
            {
                found.TrySetResult(line);
            }
        }
    }

    public void Dispose()
    {
        while (processes.TryPop(out var process))
        {
            process.Kill(entireProcessTree: true);
            process.WaitForExit(Waiting.Deadline);
            process.Dispose();
        }

        Home.Dispose();
    }

    private void Start(string program, string[] arguments, Action<string?> onLine)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // Nothing of the user's desktop, settings or proxies is passed on.
        start.Environment.Clear();
        start.Environment["PATH"] = Environment.GetEnvironmentVariable("PATH");
        start.Environment["HOME"] = Home.Path;
        start.Environment["TMPDIR"] = Home.Path;
        start.Environment["LANG"] = "C.UTF-8";
        start.Environment["DBUS_SESSION_BUS_ADDRESS"] = "disabled:";
        foreach (var (name, value) in Variables)
        {
            start.Environment[name] = value;
        }

        var process = Process.Start(start)!;
        processes.Push(process);
        process.OutputDataReceived += (_, line) => onLine(line.Data);
        process.ErrorDataReceived += (_, line) => onLine(line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }
}
