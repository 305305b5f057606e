using System.CommandLine;
using System.Text.Json;
using BusyBirdNet.Client;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Cli;

/// <summary><c>timeline add</c>, <c>list</c> and <c>remove</c>.</summary>
internal static class TimelineCommand
{
    private static readonly Argument<string> NameArgument = new("NAME");

    public static Command Create()
    {
        var add = new Command("add", "Makes a timeline, or changes its settings.") { NameArgument, SetOption.Option };
        add.SetServerAction(AddAsync, timeline => [FormatTimeline(timeline)]);

        var list = new Command("list", "Lists the timelines.");
        list.SetServerAction(ListAsync, timelines => timelines.EnumerateArray().Select(FormatTimeline));

        var remove = new Command("remove", "Deletes a timeline with its statuses and sources.") { NameArgument };
        remove.SetServerAction(RemoveAsync, _ => ["Removed."]);

        var command = ServerCommands.Create("timeline", "Adds, lists and removes timelines.");
        command.Add(add);
        command.Add(list);
        command.Add(remove);
        return command;
    }

    private static Task<JsonElement> AddAsync(ParseResult parsed, ServerClient server)
    {
        var settings = new Dictionary<string, string>();
        SetOption.ApplyTo(settings, parsed);
        return server.SendAsync<JsonElement>(HttpMethod.Put, RouteFor(parsed), settings);
    }

    private static Task<JsonElement> ListAsync(ParseResult parsed, ServerClient server) =>
        server.GetAsync("api/timelines");

    private static Task<JsonElement> RemoveAsync(ParseResult parsed, ServerClient server) =>
        server.SendAsync<JsonElement>(HttpMethod.Delete, RouteFor(parsed));

    private static string RouteFor(ParseResult parsed) =>
        $"api/{ServerClient.PathOf(parsed.GetRequiredValue(NameArgument))}";

    private static string FormatTimeline(JsonElement timeline) =>
        Output.FormatCounts(timeline.Text("name"), timeline.Field("unackedCounts"));
}
