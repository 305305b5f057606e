using System.CommandLine;
using BusyBirdNet.Client;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Exchange;

namespace BusyBirdNet.Cli;

internal static class ImportCommand
{
    // The most that Limits.RequestMiB can be. The server's own limit is the one that counts.
    private const long MostBytes = 1L << 30;

    public static Command Create()
    {
        var timeline = new Argument<string>("TIMELINE")
        {
            Description = "Where statuses go, and feeds that are in no folder",
        };
        var file = new Argument<string?>("FILE")
        {
            Description = "Without it, or as -, standard input is read",
            Arity = ArgumentArity.ZeroOrOne,
        };
        Option<string?>[] hints =
        [
            new("--charset") { Description = "The file's, if it is not UTF-8 or UTF-16", HelpName = "NAME" },
            new("--url")
            {
                Description = "Where the file came from, so that its ids are those that polling there gives",
                HelpName = "URL",
            },
            new("--user") { Description = "Whose Twitter archive or twtxt file it is", HelpName = "NAME" },
        ];
        Option<bool>[] flags =
        [
            new("--paused") { Description = "OPML: add the sources without polling them" },
            new("--flat") { Description = "OPML: put all in TIMELINE, whatever the folder" },
        ];
        var command = new Command(
            "import",
            "Imports OPML, statuses, a feed, a twtxt file, a Twitter archive's tweets.js or a saved reply."
        )
        {
            timeline,
            file,
            ServerClient.ServerOption,
            ServerClient.TokenOption,
        };
        Array.ForEach<Option>([.. hints, .. flags], command.Add);
        command.SetAction(
            async (parsed, _) =>
            {
                var query = QueryString.Create(
                    hints
                        .Select(hint => (hint.Name, Value: parsed.GetValue(hint)))
                        .Concat(flags.Select(flag => (flag.Name, Value: parsed.GetValue(flag) ? "1" : null)))
                        .Where(option => option.Value is not null)
                        .Select(option => KeyValuePair.Create(option.Name.TrimStart('-'), option.Value))
                );
                using var server = ServerClient.From(parsed);
                var imported = await SendAsync(
                    server,
                    $"api/{ServerClient.PathOf(parsed.GetRequiredValue(timeline))}/import{query}",
                    parsed.GetValue(file) ?? "-"
                );
                Console.WriteLine(imported.Summary());
                foreach (var problem in imported.Problems ?? [])
                {
                    await Console.Error.WriteLineAsync(Excerpt.Line(problem, 600));
                }
            }
        );
        return command;
    }

    private static async Task<ImportResult> SendAsync(ServerClient server, string route, string path)
    {
        await using var input = InputFiles.Open(path);
        return await UploadParts.SendAsync(input, MostBytes, part =>
            server.SendAsync<ImportResult>(HttpMethod.Post, route, new ByteArrayContent(part))
        );
    }
}
