using System.CommandLine;
using System.Text.Json;
using BusyBirdNet.Client;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Cli;

/// <summary><c>counts</c>: prints the unacked counts of some or all timelines.</summary>
internal static class CountsCommand
{
    private static readonly Argument<string[]> TimelinesArgument = new("TIMELINE")
    {
        Description = "Without any, all",
        Arity = ArgumentArity.ZeroOrMore,
    };

    public static Command Create()
    {
        var command = ServerCommands.Create("counts", "Prints the unacked counts, by level.");
        command.Add(TimelinesArgument);
        command.SetServerAction(GetCountsAsync, FormatCounts);
        return command;
    }

    private static async Task<JsonElement> GetCountsAsync(ParseResult parsed, ServerClient server)
    {
        var timelines = await GetTimelinesAsync(server, parsed.GetValue(TimelinesArgument) ?? []);
        var countsByName = timelines.ToDictionary(
            timeline => timeline.Text("name")!,
            timeline => timeline.Field("unackedCounts")
        );
        return JsonSerializer.SerializeToElement(countsByName);
    }

    private static async Task<JsonElement[]> GetTimelinesAsync(ServerClient server, string[] names)
    {
        if (names.Length == 0)
        {
            var all = await server.GetAsync("api/timelines");
            return [.. all.EnumerateArray()];
        }

        var requests = names.Distinct().Select(name => server.GetAsync($"api/{ServerClient.PathOf(name)}"));
        return await Task.WhenAll(requests);
    }

    private static IEnumerable<string> FormatCounts(JsonElement countsByName) =>
        countsByName.EnumerateObject().Select(timeline => Output.FormatCounts(timeline.Name, timeline.Value));
}
