using System.CommandLine;
using System.Text.Json;
using BusyBirdNet.Client;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Cli;

/// <summary><c>source add</c>, <c>list</c>, <c>refresh</c>, <c>trust</c> and <c>remove</c>.</summary>
internal static class SourceCommand
{
    private static readonly Argument<string> TimelineArgument = new("TIMELINE");
    private static readonly Argument<string> UrlArgument = new("URL") { Description = "An address or a handle" };
    private static readonly Argument<string> IdArgument = new("ID");
    private static readonly Argument<string> FingerprintArgument = new("FINGERPRINT")
    {
        Description = "As the source's error gives it",
    };

    // The settings that have an option of their own. Any other is given with --set.
    private static readonly Option<string?>[] SettingOptions =
    [
        new("--type") { Description = "The source's Type setting" },
        new("--stream") { Description = "The source's Stream setting" },
        new("--name") { Description = "The source's Name setting" },
        new("--level") { Description = "The source's Level setting" },
        new("--every") { Description = "The source's Every setting" },
        new("--certificate") { Description = "The SHA-256 fingerprint of a certificate to trust for this source" },
    ];

    public static Command Create()
    {
        var add = new Command("add", "Follows an address in a timeline.")
        {
            TimelineArgument,
            UrlArgument,
            SetOption.Option,
        };
        foreach (var option in SettingOptions)
        {
            add.Add(option);
        }

        add.SetServerAction(AddAsync, FormatSource);

        var list = new Command("list", "Lists the sources with their health.");
        list.SetServerAction(ListAsync, sources => sources.EnumerateArray().SelectMany(FormatSource));

        var refresh = new Command("refresh", "Polls a source now.") { IdArgument };
        refresh.SetServerAction(RefreshAsync, reply => [$"{reply.Text("count")} added."]);

        var trust = new Command("trust", "Pins a certificate that is not trusted, for this source alone.")
        {
            IdArgument,
            FingerprintArgument,
        };
        trust.SetServerAction(TrustAsync, _ => ["Pinned."]);

        var remove = new Command("remove", "Stops following it. Its statuses stay.") { IdArgument };
        remove.SetServerAction(RemoveAsync, _ => ["Removed."]);

        var command = ServerCommands.Create("source", "Adds, lists, refreshes and removes sources.");
        command.Add(add);
        command.Add(list);
        command.Add(refresh);
        command.Add(trust);
        command.Add(remove);
        return command;
    }

    private static Task<JsonElement> AddAsync(ParseResult parsed, ServerClient server)
    {
        var settings = new Dictionary<string, string> { ["url"] = parsed.GetRequiredValue(UrlArgument) };
        foreach (var option in SettingOptions)
        {
            if (parsed.GetValue(option) is { } value)
            {
                settings[option.Name.TrimStart('-')] = value;
            }
        }

        SetOption.ApplyTo(settings, parsed);

        var timelinePath = ServerClient.PathOf(parsed.GetRequiredValue(TimelineArgument));
        return server.PostAsync($"api/{timelinePath}/sources", settings);
    }

    private static Task<JsonElement> ListAsync(ParseResult parsed, ServerClient server) =>
        server.GetAsync("api/sources");

    private static Task<JsonElement> RefreshAsync(ParseResult parsed, ServerClient server) =>
        server.PostAsync($"{RouteFor(parsed)}/refresh");

    private static Task<JsonElement> TrustAsync(ParseResult parsed, ServerClient server)
    {
        var changes = new { certificate = parsed.GetRequiredValue(FingerprintArgument) };
        return server.SendAsync<JsonElement>(HttpMethod.Put, RouteFor(parsed), changes);
    }

    private static Task<JsonElement> RemoveAsync(ParseResult parsed, ServerClient server) =>
        server.SendAsync<JsonElement>(HttpMethod.Delete, RouteFor(parsed));

    private static string RouteFor(ParseResult parsed) =>
        $"api/sources/{Uri.EscapeDataString(parsed.GetRequiredValue(IdArgument))}";

    private static IEnumerable<string> FormatSource(JsonElement source)
    {
        var line = $"{source.Text("id")}  {source.Text("timeline")}  {source.Text("title")}  {source.Text("url")}";
        var isPaused = source.Field("paused").ValueKind == JsonValueKind.True;
        yield return isPaused ? $"{line}  (paused)" : line;

        if (source.Field("health").Text("error") is { } error)
        {
            yield return $"    {error}";
        }
    }
}
