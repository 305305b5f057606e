using System.CommandLine;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Client;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Cli;

/// <summary><c>post</c>: adds a text, or statuses given as JSON, to a timeline.</summary>
internal static class PostCommand
{
    // The server's limits are the ones that count, so the command reads with the widest there can be.
    private static readonly Limits WidestLimits = new()
    {
        StatusMiB = 15,
        JsonDepth = 900,
        StatusesPerRequest = int.MaxValue,
    };

    private static readonly Argument<string> TimelineArgument = new("TIMELINE");

    private static readonly Argument<string?> TextArgument = new("TEXT")
    {
        Description = "The text, or a .json or .jsonl file. Without it, standard input is read",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Option<string?> FileOption = new("--file", "-f")
    {
        Description = "Statuses as JSON, or one as plain text; - is standard input",
        HelpName = "FILE",
    };

    private static readonly Option<int?> LevelOption = new("--level", "-l")
    {
        Description = "For statuses that have none",
        HelpName = "N",
    };

    private static readonly Option<string?> UserOption = new("--user")
    {
        Description = "The author of statuses that have none",
        HelpName = "NAME",
    };

    private static readonly Option<string?> CharsetOption = new("--charset")
    {
        Description = "The input's, if it is not UTF-8 or UTF-16",
        HelpName = "NAME",
    };

    public static Command Create()
    {
        var command = ServerCommands.Create("post", "Posts a text, or statuses as JSON. All are stored, or none.");
        command.Add(FileOption);
        command.Add(LevelOption);
        command.Add(UserOption);
        command.Add(CharsetOption);
        command.Add(TimelineArgument);
        command.Add(TextArgument);
        command.SetServerAction(PostAsync, reply => [$"{reply.Text("count")} added."]);
        return command;
    }

    private static Task<JsonElement> PostAsync(ParseResult parsed, ServerClient server)
    {
        var level = parsed.GetValue(LevelOption);
        var user = parsed.GetValue(UserOption);
        var statuses = ReadStatuses(parsed)
            .Select(status => WithDefault(status, "busybird", "level", level))
            .Select(status => WithDefault(status, "user", "screen_name", user))
            .ToList();
        var timelinePath = ServerClient.PathOf(parsed.GetRequiredValue(TimelineArgument));
        return server.PostAsync($"{timelinePath}/statuses.json", statuses);
    }

    private static IEnumerable<JsonElement> ReadStatuses(ParseResult parsed)
    {
        var text = parsed.GetValue(TextArgument);
        var path = parsed.GetValue(FileOption);
        var charset = parsed.GetValue(CharsetOption);
        if (text is null)
        {
            return ReadFile(path ?? InputFiles.StandardInput, charset);
        }

        if (path is not null)
        {
            throw new RefusedException("Give a text or --file, not both.");
        }

        return NamesFile(text) ? ReadFile(text, charset) : [StatusWithText(text)];
    }

    private static bool NamesFile(string text)
    {
        if (text == InputFiles.StandardInput)
        {
            return true;
        }

        // A sentence or an address may end in .json too.
        var hasJsonExtension = Path.GetExtension(text) is ".json" or ".jsonl" or ".ndjson";
        var mayBeText = text.Contains(' ') || text.Contains(':');
        return hasJsonExtension && (File.Exists(text) || !mayBeText);
    }

    private static IEnumerable<JsonElement> ReadFile(string path, string? charset)
    {
        var utf8 = InputFiles.ReadUtf8(path, charset);
        if (LooksLikeJson(utf8.Span) || Path.GetExtension(path).Contains("json", StringComparison.Ordinal))
        {
            return StatusJson.Read(utf8, InputFiles.DisplayName(path), WidestLimits).Select(status => status.Clone());
        }

        var text = Encoding.UTF8.GetString(utf8.Span).ReplaceLineEndings("\n").Trim();
        return [StatusWithText(text)];
    }

    private static bool LooksLikeJson(ReadOnlySpan<byte> utf8)
    {
        // U+001E starts each record of a JSON text sequence.
        var content = utf8.TrimStart(" \t\r\n\u001E"u8);
        if (!content.StartsWith("["u8))
        {
            return content.IsEmpty || content.StartsWith("{"u8);
        }

        // A log line such as "[warn] disk full" is text.
        var afterBracket = content[1..].TrimStart(" \t\r\n"u8);
        return afterBracket.StartsWith("{"u8) || afterBracket.StartsWith("]"u8);
    }

    private static JsonElement StatusWithText(string text) => JsonSerializer.SerializeToElement(new { text });

    /// <summary>Sets <c>status[group][key]</c>, unless the status has a value there already.</summary>
    private static JsonElement WithDefault(JsonElement status, string group, string key, object? value)
    {
        if (value is null)
        {
            return status;
        }

        // A status of the wrong shape is sent as it is, so that the server says what is wrong with it.
        var members = status.Field(group).IsAbsent() ? SettingsJson.Empty : status.Field(group);
        var hasRightShape = status.ValueKind == JsonValueKind.Object && members.ValueKind == JsonValueKind.Object;
        if (!hasRightShape || !members.Field(key).IsAbsent())
        {
            return status;
        }

        return WithMember(status, group, WithMember(members, key, value));
    }

    private static JsonElement WithMember(JsonElement parent, string key, object value)
    {
        var members = new Dictionary<string, object>();
        foreach (var member in parent.EnumerateObject())
        {
            members[member.Name] = member.Value;
        }

        members[key] = value;
        return JsonSerializer.SerializeToElement(members, SettingsJson.Options);
    }
}
