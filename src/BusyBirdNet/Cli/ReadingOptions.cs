using System.CommandLine;
using BusyBirdNet.Client;

namespace BusyBirdNet.Cli;

/// <summary>What <c>list</c>, <c>ack</c> and <c>tail</c> take to choose statuses.</summary>
internal static class ReadingOptions
{
    public static Argument<string> Timeline { get; } = new("TIMELINE");

    public static Option<int?> MinLevel { get; } =
        new("--min-level", "--level", "-l") { Description = "Only this level and above", HelpName = "N" };

    public static Option<string?> Source { get; } =
        new("--source") { Description = "Only this source's statuses; source list shows its id", HelpName = "ID" };

    public static Option<string?> Query { get; } =
        new("--query", "-q") { Description = "Only statuses that match", HelpName = "QUERY" };

    public static string TimelinePath(ParseResult parsed) => ServerClient.PathOf(parsed.GetRequiredValue(Timeline));

    /// <summary>A route of the chosen timeline, with the lowest level added to its query.</summary>
    public static string RouteFor(ParseResult parsed, string fileName, params (string Key, object? Value)[] parameters)
    {
        var query = ServerCommands.BuildQuery([.. parameters, ("min_level", parsed.GetValue(MinLevel))]);
        return $"{TimelinePath(parsed)}/{fileName}{query}";
    }
}
