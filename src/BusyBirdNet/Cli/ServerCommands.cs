using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using BusyBirdNet.Client;

namespace BusyBirdNet.Cli;

/// <summary>What the commands that talk to a running server have in common.</summary>
internal static class ServerCommands
{
    /// <summary>A command with the options <c>--server</c>, <c>--token</c> and <c>--json</c>.</summary>
    public static Command Create(string name, string description) =>
        new(name, description) { ServerClient.ServerOption, ServerClient.TokenOption, Output.JsonOption };

    /// <summary>Makes the command send a request and print the reply, as JSON or as lines.</summary>
    public static void SetServerAction(
        this Command command,
        Func<ParseResult, ServerClient, Task<JsonElement>> request,
        Func<JsonElement, IEnumerable<string>> toLines
    )
    {
        command.SetAction(RunAsync);

        async Task RunAsync(ParseResult parsed)
        {
            using var server = ServerClient.From(parsed);
            var reply = await request(parsed, server);
            Output.Print(parsed, reply, toLines);
        }
    }

    /// <summary>A query string of the parameters that have a value.</summary>
    public static QueryString BuildQuery(params (string Key, object? Value)[] parameters)
    {
        var pairs = parameters
            .Where(parameter => parameter.Value is not null)
            .Select(parameter => KeyValuePair.Create(parameter.Key, Format(parameter.Value)));
        return QueryString.Create(pairs);
    }

    private static string? Format(object? value) => Convert.ToString(value, CultureInfo.InvariantCulture);
}
