using System.CommandLine;
using System.Globalization;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Text;

namespace BusyBirdNet.Cli;

/// <summary>What the commands print: JSON, or lines in which outside text cannot move the terminal's cursor.</summary>
internal static class Output
{
    private const int MaxLineLength = 1_000;

    public static Option<bool> JsonOption { get; } = new("--json") { Description = "Print JSON", Recursive = true };

    public static void Print(ParseResult parsed, JsonElement reply, Func<JsonElement, IEnumerable<string>> toLines)
    {
        if (parsed.GetValue(JsonOption))
        {
            // JSON is UTF-8 whatever the terminal's code page.
            using var output = Console.OpenStandardOutput();
            output.Write(Encoding.UTF8.GetBytes(reply.GetRawText() + "\n"));
            return;
        }

        foreach (var line in toLines(reply))
        {
            PrintLine(line);
        }
    }

    /// <summary>Prints a line that may hold outside text.</summary>
    public static void PrintLine(string line) => Console.WriteLine(Excerpt.Line(line, MaxLineLength));

    /// <summary>A line with a star if unacked, the level, the time, the author and the text; then the id.</summary>
    public static IEnumerable<string> FormatStatus(JsonElement status)
    {
        var busybird = status.Field("busybird");
        var unackedMark = busybird.Field("acked_at").IsAbsent() ? '*' : ' ';
        var level = busybird.Text("level") ?? "0";
        var createdAt = StatusTime.Parse(status.Text("created_at") ?? "", NodaTime.DateTimeZone.Utc);
        var localTime = createdAt?.ToLocalTime().ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);
        var author = status.Shown().Field("user").Text("screen_name") is { } name ? $"{name}: " : "";
        yield return $"{unackedMark} {level, 2}  {localTime}  {author}{Headline.Of(status)}";
        yield return $"      {status.Text("id")}";
    }

    /// <summary>A timeline's name and its unacked counts, in total and by level.</summary>
    public static string FormatCounts(string? timeline, JsonElement counts)
    {
        var levels = counts
            .EnumerateObject()
            .Where(count => count.Name != "total")
            .Select(count => $"level {count.Name}: {count.Value}");
        return $"{timeline, -20} {counts.Text("total"), 6} unacked  {string.Join(", ", levels)}".TrimEnd();
    }

    public static string FormatMegabytes(long bytes) =>
        string.Create(CultureInfo.InvariantCulture, $"{bytes / 1e6:N1} MB");
}
