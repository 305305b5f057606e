using System.CommandLine;
using BusyBirdNet.Client;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Storage;

namespace BusyBirdNet.Cli;

internal static class ExportCommand
{
    public static Command Create()
    {
        var timeline = new Argument<string?>("TIMELINE")
        {
            Description = "With --opml it may be left out, for all",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var file = new Option<string?>("--output", "-o")
        {
            Description = "The file to write [default: standard output]",
            HelpName = "FILE",
        };
        var opml = new Option<bool>("--opml") { Description = "The sources as OPML, in place of the statuses" };
        var command = new Command("export", "Writes a timeline as JSON Lines, or sources as OPML.")
        {
            timeline,
            file,
            opml,
            ServerClient.ServerOption,
            ServerClient.TokenOption,
        };
        command.SetAction(
            async (parsed, _) =>
            {
                var name = parsed.GetValue(timeline);
                var route = parsed.GetValue(opml)
                    ? $"api/sources.opml?timeline={Uri.EscapeDataString(name ?? "")}"
                    : $"api/{ServerClient.PathOf(name ?? throw new RefusedException("Name a timeline, or give --opml for all sources."))}/export";
                using var server = ServerClient.From(parsed);
                await WriteAsync(parsed.GetValue(file) ?? "-", output =>
                    server.CopyAsync(HttpMethod.Get, route, null, output)
                );
            }
        );
        return command;
    }

    private static async Task WriteAsync(string path, Func<Stream, Task> write)
    {
        try
        {
            await (path == "-" ? write(Console.OpenStandardOutput()) : PrivateFiles.ReplaceAsync(path, write));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new RefusedException($"The export cannot be written to {Excerpt.Line(path, 300)}.", cause: fault);
        }
    }
}
