using System.CommandLine;
using System.Net;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Client;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Cli;

/// <summary><c>call</c>: any other request of an account's own server.</summary>
internal static class CallCommand
{
    private static readonly Argument<string> AccountArgument = new("ACCOUNT") { Description = "An id, handle or type" };

    private static readonly Argument<string> MethodArgument = new("METHOD")
    {
        Description = "GET, POST, PUT, PATCH or DELETE",
    };

    private static readonly Argument<string> PathArgument = new("PATH")
    {
        Description = "Under the address of the account's source",
    };

    private static readonly Argument<string[]> ParametersArgument = new("name=value")
    {
        Description = "A name may be repeated",
    };

    private static readonly Option<string?> BodyOption = new("--body")
    {
        Description = "JSON to send as it is; - is standard input",
        HelpName = "FILE",
    };

    public static Command Create()
    {
        var command = ServerCommands.Create("call", "Makes any request of an account's own server, with its login.");
        command.Add(AccountArgument);
        command.Add(MethodArgument);
        command.Add(PathArgument);
        command.Add(ParametersArgument);
        command.Add(BodyOption);
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task RunAsync(ParseResult parsed)
    {
        var request = new
        {
            Account = parsed.GetValue(AccountArgument),
            Method = parsed.GetValue(MethodArgument),
            Path = parsed.GetValue(PathArgument),
            Parameters = ReadParameters(parsed.GetValue(ParametersArgument) ?? []),
            Body = parsed.GetValue(BodyOption) is { } path ? ReadBody(path) : (JsonElement?)null,
        };
        using var server = ServerClient.From(parsed);
        server.AcceptedErrorStatus = HttpStatusCode.BadGateway;
        var reply = await server.PostAsync("api/call", request);

        await PrintAsync(parsed.GetValue(Output.JsonOption) ? reply : reply.Field("body"));
        if (reply.Text("error") is { } error)
        {
            throw new RefusedException(error);
        }
    }

    private static Dictionary<string, string[]> ReadParameters(string[] arguments)
    {
        if (Array.Find(arguments, argument => argument.IndexOf('=') < 1 || argument.StartsWith('-')) is { } odd)
        {
            throw new RefusedException($"{Excerpt.Quote(odd)} is not name=value; see busybird call --help.");
        }

        var pairs = arguments.Select(argument => argument.Split('=', 2));
        return pairs
            .GroupBy(pair => pair[0], pair => pair[1])
            .ToDictionary(name => name.Key, values => values.ToArray());
    }

    private static JsonElement ReadBody(string path)
    {
        using var document = JsonText.Parse(InputFiles.ReadUtf8(path, charset: null), InputFiles.DisplayName(path));
        return document.RootElement.Clone();
    }

    /// <summary>A terminal gets even plain text as JSON, in which nothing can move its cursor.</summary>
    private static async Task PrintAsync(JsonElement body)
    {
        if (body.IsAbsent())
        {
            return;
        }

        var isPipedText = body.ValueKind == JsonValueKind.String && Console.IsOutputRedirected;
        await using var output = Console.OpenStandardOutput();
        await output.WriteAsync(Encoding.UTF8.GetBytes(isPipedText ? body.GetString()! : body.GetRawText() + "\n"));
    }
}
