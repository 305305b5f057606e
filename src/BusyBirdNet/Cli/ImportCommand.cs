using System.CommandLine;
using BusyBirdNet.Client;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Exchange;

namespace BusyBirdNet.Cli;

/// <summary><c>import</c>: uploads a file of statuses or of sources.</summary>
internal static class ImportCommand
{
    private const int MaxProblemLength = 600;

    // The most that a request can be. The server's own limit is the one that counts.
    private static readonly Limits UploadLimits = new() { RequestMiB = 1024 };

    private static readonly Argument<string> TimelineArgument = new("TIMELINE")
    {
        Description = "Where statuses go, and feeds that are in no folder",
    };

    private static readonly Argument<string?> FileArgument = new("FILE")
    {
        Description = "Without it, or as -, standard input is read",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Option<string?> CharsetOption = new("--charset")
    {
        Description = "The file's, if it is not UTF-8 or UTF-16",
        HelpName = "NAME",
    };

    private static readonly Option<string?> UrlOption = new("--url")
    {
        Description = "Where the file came from, so that its ids are those that polling there gives",
        HelpName = "URL",
    };

    private static readonly Option<string?> UserOption = new("--user")
    {
        Description = "Whose Twitter archive or twtxt file it is",
        HelpName = "NAME",
    };

    private static readonly Option<bool> PausedOption = new("--paused")
    {
        Description = "Add the sources without polling them",
    };

    private static readonly Option<bool> LearnOption = new("--learn")
    {
        Description = "Let levels learn in the timelines that get sources",
    };

    private static readonly Option<bool> FlatOption = new("--flat")
    {
        Description = "Put all in TIMELINE, whatever the folder or timeline in the file",
    };

    public static Command Create()
    {
        var command = new Command(
            "import",
            "Imports OPML or another list of sources, starred articles, statuses, a feed, a network's archive "
                + "or saved reply, or the Perl BusyBird's statuses.sqlite3."
        )
        {
            TimelineArgument,
            FileArgument,
            ServerClient.ServerOption,
            ServerClient.TokenOption,
            CharsetOption,
            UrlOption,
            UserOption,
            PausedOption,
            FlatOption,
            LearnOption,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task RunAsync(ParseResult parsed)
    {
        using var server = ServerClient.From(parsed);
        var progress = new ImportProgress();
        var reporter = new ImportReporter(progress, Console.Error, TimeProvider.System);
        var upload = Task.Run(() => UploadAsync(server, parsed, progress));
        var result = await ImportProgress.WatchAsync(upload, TimeProvider.System, reporter.Tick);

        Console.WriteLine(result.Summary());
        foreach (var problem in result.Problems ?? [])
        {
            await Console.Error.WriteLineAsync(Excerpt.Line(problem, MaxProblemLength));
        }
    }

    private static string RouteFor(ParseResult parsed, FilePart part)
    {
        var timelinePath = ServerClient.PathOf(parsed.GetRequiredValue(TimelineArgument));
        var query = ServerCommands.BuildQuery(
            ("charset", parsed.GetValue(CharsetOption)),
            ("url", parsed.GetValue(UrlOption)),
            ("user", parsed.GetValue(UserOption)),
            ("paused", parsed.GetValue(PausedOption) ? "1" : null),
            ("flat", parsed.GetValue(FlatOption) ? "1" : null),
            ("learn", parsed.GetValue(LearnOption) ? "1" : null),
            ("into", part.Timeline)
        );
        return $"api/{timelinePath}/import{query}";
    }

    private static async Task<ImportResult> UploadAsync(
        ServerClient server,
        ParseResult parsed,
        ImportProgress progress
    )
    {
        await using var input = InputFiles.Open(parsed.GetValue(FileArgument) ?? InputFiles.StandardInput);
        return await UploadParts.SendAsync(input, UploadLimits, progress, part =>
            server.SendAsync<ImportResult>(
                HttpMethod.Post,
                RouteFor(parsed, part),
                new ReadOnlyMemoryContent(part.Bytes)
            )
        );
    }
}
