using System.CommandLine;
using System.Text.RegularExpressions;
using BusyBirdNet.Client;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Transfer;

namespace BusyBirdNet.Cli;

/// <summary><c>transfer</c>: copies a timeline from one instance to another.</summary>
internal static partial class TransferCommand
{
    private const string TimelinePath = "(.*/timelines/[^/]+)";
    private const string OptionalPage = @"(/|/statuses\.json|/index\.html?)?";

    private static readonly Argument<string> FromArgument = new("FROM_TIMELINE_URL")
    {
        Description = "As in http://old:5000/timelines/home",
    };

    private static readonly Argument<string> ToArgument = new("TO_TIMELINE_URL")
    {
        Description = "A timeline that exists",
    };

    private static readonly Option<string?> FromTokenOption = new("--from-token")
    {
        Description = "For the origin [default: BUSYBIRD_FROM_TOKEN]",
        HelpName = "TOKEN",
    };

    private static readonly Option<string?> ToTokenOption = new("--to-token")
    {
        Description = "For the target [default: BUSYBIRD_TO_TOKEN]",
        HelpName = "TOKEN",
    };

    private static readonly Option<bool> FollowOption = new("--follow")
    {
        Description = "Keep copying what arrives and what is acked, until Ctrl+C",
    };

    public static Command Create()
    {
        var command = new Command(
            "transfer",
            "Copies a timeline to another instance. It can be repeated, and resumes where it stopped."
        )
        {
            FromArgument,
            ToArgument,
            FromTokenOption,
            ToTokenOption,
            FollowOption,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var originAddress = ParseTimelineAddress(parsed.GetRequiredValue(FromArgument));
        var targetAddress = ParseTimelineAddress(parsed.GetRequiredValue(ToArgument));
        var originToken = parsed.GetValue(FromTokenOption) ?? Environment.GetEnvironmentVariable("BUSYBIRD_FROM_TOKEN");
        var targetToken = parsed.GetValue(ToTokenOption) ?? Environment.GetEnvironmentVariable("BUSYBIRD_TO_TOKEN");
        using var originClient = ServerClient.To(originAddress.AbsoluteUri, originToken);
        using var targetClient = ServerClient.To(targetAddress.AbsoluteUri, targetToken);

        var originName = originAddress.GetComponents(
            UriComponents.SchemeAndServer | UriComponents.Path,
            UriFormat.UriEscaped
        );
        var target = await LabelErrorsAsync("target", TransferTarget.OpenAsync(targetClient, originName, cancellation));
        var origin = await LabelErrorsAsync(
            "origin",
            TransferOrigin.OpenAsync(originClient, target.Cursor, cancellation)
        );

        var progress = new TransferProgress();
        target.OddStatus += progress.ReportOddStatus;
        await CopyAsync(origin, target, progress, wait: false, cancellation);
        progress.PrintSummary();
        await progress.CheckWhatWasKeptAsync(target, cancellation);

        if (parsed.GetValue(FollowOption))
        {
            await Retry.RepeatAsync(() => CopyAsync(origin, target, progress, wait: true, cancellation), cancellation);
        }
    }

    private static async Task CopyAsync(
        TransferOrigin origin,
        TransferTarget target,
        TransferProgress progress,
        bool wait,
        CancellationToken cancellation
    )
    {
        await foreach (var batch in origin.ReadAsync(wait, cancellation))
        {
            var added = await LabelErrorsAsync("target", target.WriteAsync(batch, cancellation));
            await progress.RecordAsync(batch, added);
        }
    }

    /// <summary>Makes a refusal say which of the two servers it came from.</summary>
    private static async Task<T> LabelErrorsAsync<T>(string side, Task<T> work)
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

    private static Uri ParseTimelineAddress(string text)
    {
        var address = WebAddress.Parse(text);
        var match = TimelinePage().Match(address?.AbsolutePath ?? "");
        if (address is null || !match.Success)
        {
            // The message does not repeat the address, which may hold a token.
            throw new RefusedException(
                "Each address must be a timeline's, as in http://127.0.0.1:5000/timelines/home."
            );
        }

        return new Uri(address, match.Groups[1].Value);
    }

    [GeneratedRegex($"^{TimelinePath}{OptionalPage}$")]
    private static partial Regex TimelinePage();
}
