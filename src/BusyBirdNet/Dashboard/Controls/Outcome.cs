using BusyBirdNet.Core;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Dashboard.Controls;

/// <summary>Runs a form's actions, and keeps how the last one went for an <see cref="OutcomeLine"/> to show.</summary>
public sealed class Outcome
{
    public bool Busy { get; private set; }

    public bool Failed { get; private set; }

    public string Message { get; private set; } = "";

    /// <summary>Runs an action that has no message when it works.</summary>
    public Task RunAsync(Func<Task> action) =>
        RunAsync(async () =>
        {
            await action();
            return "";
        });

    /// <summary>
    /// Runs the action, unless another is running. The message is what the action returns, or why it was refused.
    /// </summary>
    public async Task RunAsync(Func<Task<string>> action)
    {
        if (Busy)
        {
            return;
        }

        Busy = true;
        Failed = false;
        Message = "";
        try
        {
            Message = await action();
        }
        catch (Exception exception) when (exception is RefusedException or SourceException)
        {
            Failed = true;
            Message = exception.Message;
        }
        finally
        {
            Busy = false;
        }
    }
}
