using System.CommandLine;
using System.Diagnostics;
using System.Text.RegularExpressions;
using BusyBirdNet.Client;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Transfer;

namespace BusyBirdNet.Cli;

internal static partial class TransferCommand
{
    public static Command Create()
    {
        var from = new Argument<string>("FROM_TIMELINE_URL") { Description = "As in http://old:5000/timelines/home" };
        var to = new Argument<string>("TO_TIMELINE_URL") { Description = "A timeline that exists" };
        var fromToken = new Option<string?>("--from-token")
        {
            Description = "For the origin [default: BUSYBIRD_FROM_TOKEN]",
            HelpName = "TOKEN",
        };
        var toToken = new Option<string?>("--to-token")
        {
            Description = "For the target [default: BUSYBIRD_TO_TOKEN]",
            HelpName = "TOKEN",
        };
        var follow = new Option<bool>("--follow")
        {
            Description = "Keep copying what arrives and what is acked, until Ctrl+C",
        };
        var command = new Command(
            "transfer",
            "Copies a timeline to another instance. It can be repeated, and resumes where it stopped."
        )
        {
            from,
            to,
            fromToken,
            toToken,
            follow,
        };
        command.SetAction(
            async (parsed, cancellation) =>
            {
                var (origin, target) = (
                    TimelineAddress(parsed.GetRequiredValue(from)),
                    TimelineAddress(parsed.GetRequiredValue(to))
                );
                using var reading = ServerClient.To(
                    origin.AbsoluteUri,
                    parsed.GetValue(fromToken) ?? Environment.GetEnvironmentVariable("BUSYBIRD_FROM_TOKEN")
                );
                using var writing = ServerClient.To(
                    target.AbsoluteUri,
                    parsed.GetValue(toToken) ?? Environment.GetEnvironmentVariable("BUSYBIRD_TO_TOKEN")
                );
                var name = origin.GetComponents(
                    UriComponents.SchemeAndServer | UriComponents.Path,
                    UriFormat.UriEscaped
                );
                var receiver = await OnSide("target", TransferTarget.OpenAsync(writing, name, cancellation));
                await CopyAsync(
                    await OnSide("origin", TransferOrigin.OpenAsync(reading, receiver.Cursor, cancellation)),
                    receiver,
                    parsed.GetValue(follow),
                    cancellation
                );
            }
        );
        return command;
    }

    private static async Task CopyAsync(
        TransferOrigin origin,
        TransferTarget target,
        bool follow,
        CancellationToken cancellation
    )
    {
        var (read, added, acked, sinceReport) = (0L, 0L, 0L, Stopwatch.StartNew());
        async Task RoundAsync(bool wait)
        {
            await foreach (var parcel in origin.ReadAsync(wait, cancellation))
            {
                added += await OnSide("target", target.WriteAsync(parcel, cancellation));
                (read, acked) = (read + parcel.Statuses.Count, acked + parcel.Statuses.Count(TransferTarget.IsAcked));
                if (parcel.Statuses.Count > 0 && sinceReport.Elapsed.TotalSeconds >= 1)
                {
                    await Console.Error.WriteLineAsync($"{read} read, {added} new…");
                    sinceReport.Restart();
                }
            }
        }

        await RoundAsync(wait: false);
        Console.WriteLine($"{read} read, {added} new.");
        if (acked > target.KeepAcked)
        {
            await Console.Error.WriteLineAsync(
                $"The target keeps only {target.KeepAcked} acked statuses, and has trimmed the rest. To keep all, transfer into a new timeline whose KeepAcked is 0."
            );
        }

        if (follow)
        {
            await Retry.RepeatAsync(() => RoundAsync(wait: true), cancellation);
        }
    }

    private static async Task<T> OnSide<T>(string side, Task<T> work)
    {
        try
        {
            return await work;
        }
        catch (RefusedException refusal)
        {
            throw new RefusedException($"At the {side}: {refusal.Message}", refusal.Reason, refusal);
        }
    }

    // What was given is not repeated, as it may hold a token.
    private static Uri TimelineAddress(string text) =>
        WebAddress.Parse(text) is { } address && TimelinePath().Match(address.AbsolutePath) is { Success: true } path
            ? new Uri(address, path.Groups[1].Value)
            : throw new RefusedException(
                "Each address must be a timeline's, as in http://127.0.0.1:5000/timelines/home."
            );

    [GeneratedRegex(@"^(.*/timelines/[^/]+)(/|/statuses\.json|/index\.html?)?$")]
    private static partial Regex TimelinePath();
}
