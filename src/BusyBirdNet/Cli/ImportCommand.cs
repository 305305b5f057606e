using System.CommandLine;
using BusyBirdNet.Client;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Exchange;

namespace BusyBirdNet.Cli;

/// <summary><c>import</c>: uploads a file of statuses or of sources.</summary>
internal static class ImportCommand
{
    // The most that Limits.RequestMiB can be. The server's own limit is the one that counts.
    private const long MaxBytes = 1L << 30;
    private const int MaxProblemLength = 600;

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
        Description = "OPML: add the sources without polling them",
    };

    private static readonly Option<bool> FlatOption = new("--flat")
    {
        Description = "OPML: put all in TIMELINE, whatever the folder",
    };

    public static Command Create()
    {
        var command = new Command(
            "import",
            "Imports OPML, statuses, a feed, a twtxt file, a Twitter archive's tweets.js or a saved reply."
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
        };
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task RunAsync(ParseResult parsed)
    {
        using var server = ServerClient.From(parsed);
        var path = parsed.GetValue(FileArgument) ?? InputFiles.StandardInput;
        var result = await UploadAsync(server, RouteFor(parsed), path);

        Console.WriteLine(result.Summary());
        foreach (var problem in result.Problems ?? [])
        {
            await Console.Error.WriteLineAsync(Excerpt.Line(problem, MaxProblemLength));
        }
    }

    private static string RouteFor(ParseResult parsed)
    {
        var timelinePath = ServerClient.PathOf(parsed.GetRequiredValue(TimelineArgument));
        var query = ServerCommands.BuildQuery(
            ("charset", parsed.GetValue(CharsetOption)),
            ("url", parsed.GetValue(UrlOption)),
            ("user", parsed.GetValue(UserOption)),
            ("paused", parsed.GetValue(PausedOption) ? "1" : null),
            ("flat", parsed.GetValue(FlatOption) ? "1" : null)
        );
        return $"api/{timelinePath}/import{query}";
    }

    private static async Task<ImportResult> UploadAsync(ServerClient server, string route, string path)
    {
        await using var input = InputFiles.Open(path);
        return await UploadParts.SendAsync(input, MaxBytes, part =>
            server.SendAsync<ImportResult>(HttpMethod.Post, route, new ByteArrayContent(part))
        );
    }
}
