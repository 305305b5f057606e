using System.CommandLine;
using System.Text.Json;
using BusyBirdNet.Client;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Cli;

/// <summary><c>timeline</c> and <c>source</c>.</summary>
internal static class ManagingCommands
{
    private static readonly Option<string[]> Set = new("--set")
    {
        Description = "Any other setting, as in the configuration; may be repeated",
        HelpName = "KEY=VALUE",
    };

    public static Command Timeline()
    {
        var name = new Argument<string>("NAME");
        string Path(ParseResult parsed) => $"api/{ServerClient.PathOf(parsed.GetRequiredValue(name))}";

        var command = Output.ServerCommand("timeline", "Adds, lists and removes timelines.");
        command.Add(
            new Command("add", "Makes a timeline, or changes its settings.") { name, Set }.Asks(
                (parsed, server) => server.SendAsync<JsonElement>(HttpMethod.Put, Path(parsed), Settings(parsed)),
                timeline => [TimelineLine(timeline)]
            )
        );
        command.Add(
            new Command("list", "Lists the timelines.").Asks(
                (_, server) => server.GetAsync("api/timelines"),
                all => all.EnumerateArray().Select(TimelineLine)
            )
        );
        command.Add(
            new Command("remove", "Deletes a timeline with its statuses and sources.") { name }.Asks(
                (parsed, server) => server.SendAsync<JsonElement>(HttpMethod.Delete, Path(parsed)),
                _ => ["Removed."]
            )
        );
        return command;
    }

    public static Command Source()
    {
        var (timeline, url, id) = (
            new Argument<string>("TIMELINE"),
            new Argument<string>("URL") { Description = "An address or a handle" },
            new Argument<string>("ID")
        );
        Option<string?>[] keys =
        [
            .. ((string[])["type", "stream", "name", "level", "every"]).Select(key => new Option<string?>($"--{key}")
            {
                Description = $"The source's {char.ToUpperInvariant(key[0])}{key[1..]} setting",
            }),
        ];
        string Path(ParseResult parsed) => $"api/sources/{Uri.EscapeDataString(parsed.GetRequiredValue(id))}";

        var add = new Command("add", "Follows an address in a timeline.") { timeline, url, Set };
        Array.ForEach(keys, add.Add);
        var command = Output.ServerCommand("source", "Adds, lists, refreshes and removes sources.");
        command.Add(
            add.Asks(
                (parsed, server) =>
                    server.PostAsync(
                        $"api/{ServerClient.PathOf(parsed.GetRequiredValue(timeline))}/sources",
                        Settings(
                            parsed,
                            [
                                ("url", parsed.GetValue(url)),
                                .. keys.Select(key => (key.Name[2..], parsed.GetValue(key))),
                            ]
                        )
                    ),
                SourceLines
            )
        );
        command.Add(
            new Command("list", "Lists the sources with their health.").Asks(
                (_, server) => server.GetAsync("api/sources"),
                all => all.EnumerateArray().SelectMany(SourceLines)
            )
        );
        command.Add(
            new Command("refresh", "Polls a source now.") { id }.Asks(
                (parsed, server) => server.PostAsync($"{Path(parsed)}/refresh"),
                reply => [$"{reply.Text("count")} added."]
            )
        );
        command.Add(
            new Command("remove", "Stops following it. Its statuses stay.") { id }.Asks(
                (parsed, server) => server.SendAsync<JsonElement>(HttpMethod.Delete, Path(parsed)),
                _ => ["Removed."]
            )
        );
        return command;
    }

    private static Dictionary<string, string?> Settings(ParseResult parsed, params (string Key, string? Value)[] named)
    {
        var settings = named.Where(pair => pair.Value is not null).ToDictionary();
        foreach (var pair in parsed.GetValue(Set) ?? [])
        {
            settings[pair.Split('=')[0]] = pair.Split('=', 2) is [_, var value]
                ? value
                : throw new RefusedException("--set takes KEY=VALUE, as in --set Threshold=1.");
        }

        return settings;
    }

    private static string TimelineLine(JsonElement timeline) =>
        $"{timeline.Text("name"), -20} {Output.Counts(timeline.Field("unackedCounts"))}";

    private static IEnumerable<string> SourceLines(JsonElement source) =>
        (
            (string?[])
                [
                    $"{source.Text("id")}  {source.Text("timeline")}  {source.Text("title")}  {source.Text("url")}{(source.Field("paused").ValueKind == JsonValueKind.True ? "  (paused)" : "")}",
                    source.Field("health").Text("error") is { } error ? $"    {error}" : null,
                ]
        ).OfType<string>();
}
