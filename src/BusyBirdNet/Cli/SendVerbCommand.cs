using System.CommandLine;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Client;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Cli;

/// <summary>One action of <c>busybird send</c>, such as <c>send post</c> or <c>send like</c>.</summary>
internal sealed class SendVerbCommand(Verb verb)
{
    private const int NewKeyLength = 16;
    private const int MaxErrorLength = 600;

    private readonly Argument<string?> textArgument = new("TEXT")
    {
        Description = "Without it or --file, standard input is read; an edit keeps the text",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Argument<string> registryArgument = new("REGISTRY")
    {
        Description = "Its base, as https://registry.example/api/",
    };

    private readonly Option<string?> fileOption = new("--file", "-f")
    {
        Description = "The text; - is standard input",
        HelpName = "FILE",
    };

    private readonly Option<string?> charsetOption = new("--charset")
    {
        Description = "The input's, if it is not UTF-8 or UTF-16",
        HelpName = "NAME",
    };

    private readonly Option<string?> keyOption = new("--key")
    {
        Description = "Names this send; running it again with the same key never sends twice [default: a new one]",
        HelpName = "KEY",
    };

    private readonly Option<bool> againOption = new("--again")
    {
        Description = "With --key, also send where it is unknown whether it arrived",
    };

    private readonly Option<bool> dryRunOption = new("--dry-run") { Description = "Only say how it would go" };

    private readonly Dictionary<string, Option<string?>> fieldOptions = VerbSyntax.CreateFieldOptions(verb);

    private readonly PictureOptions pictureOptions = new();

    private bool TakesPictures => verb.Writes() && verb != Verb.Edit;

    public Command Create()
    {
        var command = new Command(verb.Name(), VerbSyntax.Describe(verb))
        {
            SendOptions.Account,
            keyOption,
            againOption,
            dryRunOption,
        };
        if (verb.NeedsTarget())
        {
            command.Add(SendOptions.Status);
            command.Add(SendOptions.Remote);
            command.Add(SendOptions.Timeline);
        }

        if (verb.Writes())
        {
            command.Add(textArgument);
            command.Add(fileOption);
            command.Add(charsetOption);
        }

        if (TakesPictures)
        {
            pictureOptions.AddTo(command);
        }

        if (verb == Verb.Register)
        {
            command.Add(registryArgument);
        }

        foreach (var option in fieldOptions.Values)
        {
            command.Add(option);
        }

        foreach (var alias in VerbSyntax.AliasesOf(verb))
        {
            command.Aliases.Add(alias);
        }

        command.SetAction(RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult parsed)
    {
        var key = ChooseKey(parsed);
        var body = BuildBody(parsed, key);
        using var server = ServerClient.From(parsed);
        if (parsed.GetValue(dryRunOption))
        {
            await DryRunAsync(parsed, server, body);
            return;
        }

        var reply = await SendAsync(server, body, key);
        Output.Print(parsed, reply, SendOutput.FormatResults);
        if (reply.Text("error") is not null)
        {
            throw new RefusedException(FormatRetryAdvice(reply, key));
        }
    }

    private string ChooseKey(ParseResult parsed)
    {
        if (parsed.GetValue(keyOption) is { } key)
        {
            return key;
        }

        if (parsed.GetValue(againOption))
        {
            throw new RefusedException("--again needs the --key of the send that is meant.");
        }

        return RandomNumberGenerator.GetHexString(NewKeyLength, lowercase: true);
    }

    private Dictionary<string, object?> BuildBody(ParseResult parsed, string key)
    {
        var post = verb.NeedsTarget() ? SendOptions.ReadPostName(parsed) : new PostName();
        var fields = fieldOptions.ToDictionary(field => field.Key, field => (object?)parsed.GetValue(field.Value));
        return new Dictionary<string, object?>(fields)
        {
            ["action"] = verb,
            ["key"] = key,
            ["again"] = parsed.GetValue(againOption),
            ["accounts"] = parsed.GetValue(SendOptions.Account),
            ["timeline"] = post.Timeline,
            ["status"] = post.Status,
            ["on"] = post.On,
            ["id"] = post.Id,
            ["text"] = verb.Writes() ? ReadText(parsed) : null,
            ["pictures"] = TakesPictures ? pictureOptions.Read(parsed) : null,
            ["registry"] = verb == Verb.Register ? parsed.GetValue(registryArgument) : null,
        };
    }

    /// <summary>Null for an edit that keeps the text.</summary>
    private string? ReadText(ParseResult parsed)
    {
        var text = parsed.GetValue(textArgument);
        var path = parsed.GetValue(fileOption);

        // A mistyped option would otherwise be published.
        if (text is not null && LooksLikeOption(text))
        {
            throw new RefusedException(
                $"Unknown option {Excerpt.Quote(text)}; see busybird send {verb.Name()} --help."
            );
        }

        if (text is not null && path is not null)
        {
            throw new RefusedException("Give a text or --file, not both.");
        }

        if (text is null && path is null && verb == Verb.Edit)
        {
            return null;
        }

        if (text is null or InputFiles.StandardInput)
        {
            var utf8 = InputFiles.ReadUtf8(path ?? InputFiles.StandardInput, parsed.GetValue(charsetOption));
            return Encoding.UTF8.GetString(utf8.Span);
        }

        return text;
    }

    private static bool LooksLikeOption(string text) => text.Length > 1 && text.StartsWith('-') && !text.Contains(' ');

    private static async Task DryRunAsync(ParseResult parsed, ServerClient server, object body)
    {
        var reply = await server.PostAsync("api/sends/check", body);
        Output.Print(parsed, reply, SendOutput.FormatDryRun);
        if (reply.Items("accounts").Any(account => account.Text("problem") is not null))
        {
            throw new RefusedException("It cannot be sent like this.");
        }
    }

    private static async Task<JsonElement> SendAsync(ServerClient server, object body, string key)
    {
        // When a network fails, the server answers 502 with each account's result.
        server.AcceptedErrorStatus = HttpStatusCode.BadGateway;

        JsonElement reply;
        try
        {
            reply = await server.PostAsync("api/sends", body);
        }
        catch (RefusedException refusal)
            when (refusal.Reason == Refusal.Unavailable || refusal.InnerException is JsonException)
        {
            throw new RefusedException($"{refusal.Message} To try again without sending twice, add --key {key}.");
        }

        if (reply.Field("results").IsAbsent())
        {
            var error = reply.Text("error") ?? "The server gave no result.";
            throw new RefusedException(Excerpt.Line(error, MaxErrorLength));
        }

        return reply;
    }

    private static string FormatRetryAdvice(JsonElement reply, string key)
    {
        var needsDecision = reply
            .Items("results")
            .Any(result => result.Field("needsDecision").ValueKind == JsonValueKind.True);
        var again = needsDecision ? ", and --again once you have seen that it did not arrive" : "";
        return $"Not every account has taken it; to try the rest again, add --key {key}{again}.";
    }
}
