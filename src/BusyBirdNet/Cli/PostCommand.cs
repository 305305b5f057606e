using System.CommandLine;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Client;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Cli;

internal static class PostCommand
{
    // The server's limits are the ones that count.
    private static readonly Limits Widest = new()
    {
        StatusMiB = 15,
        JsonDepth = 900,
        StatusesPerRequest = int.MaxValue,
    };

    public static Command Create()
    {
        var timeline = new Argument<string>("TIMELINE");
        var text = new Argument<string?>("TEXT")
        {
            Description = "The text, or a .json or .jsonl file. Without it, standard input is read",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var file = new Option<string?>("--file", "-f")
        {
            Description = "Statuses as JSON, or one as plain text; - is standard input",
            HelpName = "FILE",
        };
        var level = new Option<int?>("--level", "-l") { Description = "For statuses that have none", HelpName = "N" };
        var user = new Option<string?>("--user")
        {
            Description = "The author of statuses that have none",
            HelpName = "NAME",
        };
        var charset = new Option<string?>("--charset")
        {
            Description = "The input's, if it is not UTF-8 or UTF-16",
            HelpName = "NAME",
        };
        var command = Output.ServerCommand("post", "Posts a text, or statuses as JSON. All are stored, or none.");
        Array.ForEach<Option>([file, level, user, charset], command.Add);
        command.Add(timeline);
        command.Add(text);
        return command.Asks(
            (parsed, server) =>
            {
                var (given, path) = (parsed.GetValue(text), parsed.GetValue(file));
                if (given is not null && (path is not null || (given is ['-', '-', ..] && !given.Contains(' '))))
                {
                    throw new RefusedException(
                        path is null
                            ? $"Unknown option {Excerpt.Quote(given)}; see busybird post --help."
                            : "Give a text or --file, not both."
                    );
                }

                var namesFile =
                    given is null or "-"
                    || (
                        Path.GetExtension(given) is ".json" or ".jsonl" or ".ndjson"
                        && (File.Exists(given) || !given.Any(letter => letter is ' ' or ':'))
                    );
                var statuses = namesFile
                    ? Read(path ?? given ?? "-", parsed.GetValue(charset))
                    : [JsonSerializer.SerializeToElement(new { text = given })];
                return server.PostAsync(
                    $"{ServerClient.PathOf(parsed.GetRequiredValue(timeline))}/statuses.json",
                    statuses
                        .Select(status =>
                            With(
                                With(status, "busybird", "level", parsed.GetValue(level)),
                                "user",
                                "screen_name",
                                parsed.GetValue(user)
                            )
                        )
                        .ToList()
                );
            },
            reply => [$"{reply.Text("count")} added."]
        );
    }

    private static IEnumerable<JsonElement> Read(string path, string? charset)
    {
        var utf8 = InputFiles.ReadUtf8(path, charset);

        // A log line such as "[warn] disk full" is text.
        var start = utf8.Span.TrimStart(" \t\r\n\u001E"u8);
        return
            start is [] or [(byte)'{', ..]
            || (start is [(byte)'[', .. var rest] && rest.TrimStart(" \t\r\n"u8) is [(byte)'{' or (byte)']', ..])
            || Path.GetExtension(path).Contains("json", StringComparison.Ordinal)
            ? StatusJson.Read(utf8, InputFiles.Subject(path), Widest).Select(status => status.Clone())
            :
            [
                JsonSerializer.SerializeToElement(
                    new { text = Encoding.UTF8.GetString(utf8.Span).ReplaceLineEndings("\n").Trim() }
                ),
            ];
    }

    // A status of the wrong shape is sent as it is, for the server to name the fault.
    private static JsonElement With(JsonElement status, string group, string key, object? value) =>
        value is not null
        && status.ValueKind == JsonValueKind.Object
        && status.Field(group) is var inner
        && (inner.IsAbsent() || inner.ValueKind == JsonValueKind.Object)
        && inner.Field(key).IsAbsent()
            ? Set(status, group, Set(inner.IsAbsent() ? SettingsJson.Empty : inner, key, value))
            : status;

    private static JsonElement Set(JsonElement parent, string key, object value) =>
        JsonSerializer.SerializeToElement(
            new Dictionary<string, object>(
                parent
                    .EnumerateObject()
                    .GroupBy(
                        member => member.Name,
                        (name, same) => KeyValuePair.Create(name, (object)same.Last().Value)
                    )
            )
            {
                [key] = value,
            },
            SettingsJson.Options
        );
}
