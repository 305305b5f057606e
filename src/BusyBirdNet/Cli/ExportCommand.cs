using System.CommandLine;
using BusyBirdNet.Client;
using BusyBirdNet.Core;

namespace BusyBirdNet.Cli;

/// <summary><c>export</c>: writes a timeline's statuses, or the sources, to a file or to standard output.</summary>
internal static class ExportCommand
{
    private static readonly Argument<string?> TimelineArgument = new("TIMELINE")
    {
        Description = "With --opml it may be left out, for all",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Option<string?> OutputOption = new("--output", "-o")
    {
        Description = "The file to write [default: standard output]",
        HelpName = "FILE",
    };

    private static readonly Option<bool> OpmlOption = new("--opml")
    {
        Description = "The sources as OPML, in place of the statuses",
    };

    public static Command Create()
    {
        var command = new Command("export", "Writes a timeline as JSON Lines, or sources as OPML.")
        {
            TimelineArgument,
            OutputOption,
            OpmlOption,
            OpmlDownload.SecretsOption,
            ServerClient.ServerOption,
            ServerClient.TokenOption,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task RunAsync(ParseResult parsed)
    {
        var route = RouteFor(parsed);
        using var server = ServerClient.From(parsed);
        var path = parsed.GetValue(OutputOption) ?? OutputFile.StandardOutput;
        await OutputFile.WriteAsync(path, (output, cancellation) =>
            parsed.GetValue(OpmlOption)
                ? OpmlDownload.CopyAsync(server, route, parsed, output, cancellation)
                : server.CopyAsync(HttpMethod.Get, route, null, output, cancellation)
        );
    }

    private static string RouteFor(ParseResult parsed)
    {
        var timeline = parsed.GetValue(TimelineArgument);
        if (parsed.GetValue(OpmlOption))
        {
            return $"api/sources.opml?timeline={Uri.EscapeDataString(timeline ?? "")}";
        }

        if (timeline is null)
        {
            throw new RefusedException("Name a timeline, or give --opml for all sources.");
        }

        return $"api/{ServerClient.PathOf(timeline)}/export";
    }
}
