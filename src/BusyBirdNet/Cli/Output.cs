using System.CommandLine;
using System.Globalization;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Client;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Text;

namespace BusyBirdNet.Cli;

/// <summary>What the script commands print: lines for a terminal, in which outside text can move no cursor, or JSON.</summary>
internal static class Output
{
    public static Option<bool> JsonOption { get; } = new("--json") { Description = "Print JSON", Recursive = true };

    /// <summary>A command that talks to a server and can print JSON.</summary>
    public static Command ServerCommand(string name, string description) =>
        new(name, description) { ServerClient.ServerOption, ServerClient.TokenOption, JsonOption };

    /// <summary>Makes the command print the server's reply, as JSON or as lines.</summary>
    public static Command Asks(
        this Command command,
        Func<ParseResult, ServerClient, Task<JsonElement>> ask,
        Func<JsonElement, IEnumerable<string>> lines
    )
    {
        command.SetAction(
            async (parsed, _) =>
            {
                using var server = ServerClient.From(parsed);
                Print(parsed, await ask(parsed, server), lines);
            }
        );
        return command;
    }

    public static void Print(ParseResult parsed, JsonElement reply, Func<JsonElement, IEnumerable<string>> lines)
    {
        if (parsed.GetValue(JsonOption))
        {
            // JSON is UTF-8 whatever the terminal's code page.
            using var output = Console.OpenStandardOutput();
            output.Write(Encoding.UTF8.GetBytes(reply.GetRawText() + "\n"));
            return;
        }

        foreach (var line in lines(reply))
        {
            Console.WriteLine(Excerpt.Line(line, 1_000));
        }
    }

    /// <summary>A star for unacked, the level, the local time, the author and the text; then the id.</summary>
    public static IEnumerable<string> Status(JsonElement status)
    {
        var (own, shown) = (status.Field("busybird"), status.Shown());
        var time = StatusTime
            .Parse(status.Text("created_at") ?? "", NodaTime.DateTimeZone.Utc)
            ?.ToLocalTime()
            .ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);
        var author = shown.Field("user").Text("screen_name") is { } name ? $"{name}: " : "";
        yield return $"{(own.Field("acked_at").IsAbsent() ? '*' : ' ')} {own.Text("level") ?? "0", 2}  {time}  {author}{Headline.Of(status)}";
        yield return $"      {status.Text("id")}";
    }

    public static string Counts(JsonElement counts) =>
        $"{counts.Text("total"), 6} unacked  {string.Join(", ", counts.EnumerateObject().Where(count => count.Name != "total").Select(count => $"level {count.Name}: {count.Value}"))}".TrimEnd();
}
