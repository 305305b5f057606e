using System.CommandLine;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Client;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sending;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Cli;

/// <summary>One action of <c>busybird send</c>. Its other names and its options come from what the networks declare.</summary>
internal sealed class SendAction(Verb verb)
{
    private readonly Argument<string?> text = new("TEXT")
    {
        Description = "Without it or --file, standard input is read; an edit keeps the text",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Argument<string> registry = new("REGISTRY")
    {
        Description = "Its base, as https://registry.example/api/",
    };
    private readonly Option<string?> file = new("--file", "-f")
    {
        Description = "The text; - is standard input",
        HelpName = "FILE",
    };
    private readonly Option<string?> charset = new("--charset")
    {
        Description = "The input's, if it is not UTF-8 or UTF-16",
        HelpName = "NAME",
    };
    private readonly Option<string?> key = new("--key")
    {
        Description = "Names this send; running it again with the same key never sends twice [default: a new one]",
        HelpName = "KEY",
    };
    private readonly Option<bool> again = new("--again")
    {
        Description = "With --key, also send where it is unknown whether it arrived",
    };
    private readonly Option<bool> dryRun = new("--dry-run") { Description = "Only say how it would go" };
    private readonly Dictionary<string, Option<string?>> keys = KeysOf(verb)
        .ToDictionary(
            one => one.Name,
            one => new Option<string?>($"--{JsonNamingPolicy.KebabCaseLower.ConvertName(one.Name)}")
            {
                Description = one.Help,
                HelpName = one.Value,
            }
        );

    private static IEnumerable<SourceKind> Networks => SourceTypes.All.Where(kind => kind.Abilities is not null);

    public static IEnumerable<string> ResultLines(JsonElement reply) =>
        reply
            .Items("results")
            .Select(json => json.Deserialize<SendResult>(SettingsJson.Options)!)
            .Select(result =>
                string.Join(
                    "  ",
                    new[] { $"{result.Name}: {result.Summary()}", result.Id, result.Url, result.Error }.OfType<string>()
                )
            );

    public Command Create()
    {
        var command = new Command(verb.Name(), Description()) { SendCommand.AccountOption, key, again, dryRun };
        List<Argument> arguments =
        [
            .. verb.NeedsTarget() ? [SendCommand.StatusArgument] : Array.Empty<Argument>(),
            .. verb.Writes() ? [text]
            : verb == Verb.Register ? [registry]
            : Array.Empty<Argument>(),
        ];
        List<Option> options =
        [
            .. verb.NeedsTarget() ? [SendCommand.RemoteOption, SendCommand.TimelineOption] : Array.Empty<Option>(),
            .. verb.Writes() ? [file, charset] : Array.Empty<Option>(),
            .. keys.Values,
        ];
        arguments.ForEach(command.Add);
        options.ForEach(command.Add);
        OtherNames().ToList().ForEach(command.Aliases.Add);
        command.SetAction((parsed, _) => RunAsync(parsed));
        return command;
    }

    private static IEnumerable<(string Name, string Value, string Help)> KeysOf(Verb verb) =>
        verb == Verb.Pin
            ? [("color", string.Join('|', Pins.Colors.Select(Pins.Name)), "[default: that of the status's own pin]")]
        : !verb.Writes() ? []
        :
        [
            (
                "visibility",
                string.Join('|', Enum.GetNames<Visibility>()).ToLowerInvariant(),
                "[default: that of what is answered, else the account's]"
            ),
            ("warning", "TEXT", "A content warning; empty drops that of what is answered"),
            .. Abilities.AllFields.Select(field =>
                (
                    field.Name,
                    field.Choices.Count > 0
                        ? string.Join('|', field.Choices)
                        : field.Kind.ToString().ToUpperInvariant(),
                    $"{field.Label} ({string.Join(", ", Networks.Where(kind => kind.Abilities!.Fields.Contains(field)).Select(kind => kind.Name))}). {field.Hint}".TrimEnd(
                        ' ',
                        '.'
                    )
                )
            ),
        ];

    private static IEnumerable<string> FitLines(JsonElement reply) =>
        reply
            .Items("accounts")
            .Select(json => json.Deserialize<Fit>(SettingsJson.Options)!)
            .Select(fit =>
                fit.Problem
                ?? $"{fit.Name}: {(fit.IsCrosspost ? "Would go as a post of its own" : "Can be sent")}{(fit.Length is null ? "" : $"; length {fit.Length}")}{(fit.Limit is null ? "" : $" of {fit.Limit}")}."
            );

    private string Description() =>
        verb switch
        {
            Verb.Post => "Posts to one or several accounts.",
            Verb.Reply => "Answers a status, with its visibility and warning.",
            Verb.Edit => "Changes a post of your own; what is not given stays.",
            Verb.Delete => "Deletes a post of your own, there and here.",
            Verb.Register => "Announces your twtxt file to a registry.",
            Verb.Unrepost or Verb.Unlike or Verb.Unpin => $"Takes a {verb.Name()[2..]} back.",
            _ => $"{verb}s a status on its network.",
        };

    private IEnumerable<string> OtherNames() =>
        Networks
            .Select(kind =>
                verb switch
                {
                    Verb.Like or Verb.Unlike => kind.Abilities!.LikeLabel,
                    Verb.Repost or Verb.Unrepost => kind.Abilities!.RepostLabel,
                    _ => null,
                }
            )
            .OfType<string>()
            .Select(word => (verb is Verb.Unlike or Verb.Unrepost ? "un" : "") + word.ToLowerInvariant())
            .Distinct()
            .Except([verb.Name()]);

    private async Task<int> RunAsync(ParseResult parsed)
    {
        var sendKey = parsed.GetValue(key)
            ?? (
                parsed.GetValue(again)
                    ? throw new RefusedException("--again needs the --key of the send that is meant.")
                    : RandomNumberGenerator.GetHexString(16, lowercase: true)
            );
        var body = Body(parsed, sendKey);
        using var server = ServerClient.From(parsed);
        if (parsed.GetValue(dryRun))
        {
            var fits = await server.PostAsync("api/sends/check", body);
            Output.Print(parsed, fits, FitLines);
            return
                fits.Items("accounts").Select(fit => fit.Text("problem")).FirstOrDefault(problem => problem is not null)
                    is null
                ? 0
                : throw new RefusedException("It cannot be sent like this.");
        }

        JsonElement reply;
        try
        {
            server.Reported = HttpStatusCode.BadGateway;
            reply = await server.PostAsync("api/sends", body);
        }
        catch (RefusedException refusal)
            when (refusal.Reason == Refusal.Unavailable || refusal.InnerException is JsonException)
        {
            throw new RefusedException($"{refusal.Message} To try again without sending twice, add --key {sendKey}.");
        }

        if (reply.Field("results").IsAbsent())
        {
            throw new RefusedException(Excerpt.Line(reply.Text("error") ?? "The server gave no result.", 600));
        }

        Output.Print(parsed, reply, ResultLines);
        var undecided = reply
            .Items("results")
            .Any(result => result.Field("needsDecision").ValueKind == JsonValueKind.True);
        return reply.Text("error") is null
            ? 0
            : throw new RefusedException(
                $"Not every account has taken it; to try the rest again, add --key {sendKey}{(undecided ? ", and --again once you have seen that it did not arrive" : "")}."
            );
    }

    private Dictionary<string, object?> Body(ParseResult parsed, string sendKey)
    {
        var post = verb.NeedsTarget() ? SendCommand.NameOfPost(parsed) : new PostName();
        return new(keys.Select(pair => KeyValuePair.Create(pair.Key, (object?)parsed.GetValue(pair.Value))))
        {
            ["action"] = verb,
            ["key"] = sendKey,
            ["again"] = parsed.GetValue(again),
            ["accounts"] = parsed.GetValue(SendCommand.AccountOption),
            ["timeline"] = post.Timeline,
            ["status"] = post.Status,
            ["on"] = post.On,
            ["id"] = post.Id,
            ["text"] = verb.Writes() ? Text(parsed) : null,
            ["registry"] = verb == Verb.Register ? parsed.GetValue(registry) : null,
        };
    }

    // A mistyped option would otherwise be published.
    private string? Text(ParseResult parsed) =>
        (parsed.GetValue(text), parsed.GetValue(file)) switch
        {
            (['-', _, ..] given, _) when !given.Contains(' ') => throw new RefusedException(
                $"Unknown option {Excerpt.Quote(given)}; see busybird send {verb.Name()} --help."
            ),
            (not null, not null) => throw new RefusedException("Give a text or --file, not both."),
            (null, null) when verb == Verb.Edit => null,
            (null or "-", var path) => Encoding.UTF8.GetString(
                InputFiles.ReadUtf8(path ?? "-", parsed.GetValue(charset)).Span
            ),
            var (given, _) => given,
        };
}
