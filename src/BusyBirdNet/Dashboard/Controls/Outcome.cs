using BusyBirdNet.Core;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Dashboard.Controls;

/// <summary>How the last action of a form went.</summary>
public sealed class Outcome
{
    public bool Busy { get; private set; }

    public bool Failed { get; private set; }

    public string Message { get; private set; } = "";

    /// <summary>For an action that has nothing to say when it works.</summary>
    public Task RunAsync(Func<Task> action) =>
        RunAsync(async () =>
        {
            await action();
            return "";
        });

    /// <summary>Runs one action at a time, and keeps what it says or why it was refused.</summary>
    public async Task RunAsync(Func<Task<string>> action)
    {
        if (Busy)
        {
            return;
        }

        (Busy, Failed, Message) = (true, false, "");
        try
        {
            Message = await action();
        }
        catch (Exception fault) when (fault is RefusedException or SourceException)
        {
            (Failed, Message) = (true, fault.Message);
        }
        finally
        {
            Busy = false;
        }
    }
}
