using System.Diagnostics;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Text;
using Jint;
using Jint.Runtime;

namespace BusyBirdNet.Filters;

/// <summary>
/// A JavaScript file whose function <c>filter(status)</c> changes or drops statuses. The file is read anew for each
/// batch, and its engine is given nothing of .NET: only JSON text goes in and out.
/// </summary>
internal sealed class ScriptFilter(string path) : IStatusFilter
{
    private const int MaxMemoryMiB = 64;
    private const int MaxCallDepth = 200;
    private const int MaxArrayLength = 1_000_000;
    private const int MaxMessageLength = 200;

    // Jint checks its stack only on entering a function, and an overflow would end the process. Giving JSON.stringify
    // a replacer makes it enter a function at every level.
    private const string GuardStringify =
        "{ const plain = JSON.stringify; JSON.stringify = (value, replacer, space) => "
        + "plain(value, replacer ?? ((key, member) => member), space); }";

    // A filter drops a status with null or false, keeps it with true or nothing, and replaces it with anything else.
    private const string IsDropped = "result === null || result === false";
    private const string KeptValue = "result === undefined || result === true ? status : result";

    // Returns the status's JSON as JavaScript writes it, before and after the filter.
    private const string CallFilter = $$"""
        (function (text) {
          const status = JSON.parse(text);
          const before = JSON.stringify(status);
          const result = filter(status);
          if (result instanceof Promise) throw new Error("filter must not be async");
          return [before, {{IsDropped}} ? "null" : JSON.stringify({{KeptValue}})];
        })
        """;

    private static readonly TimeSpan StatusTimeout = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan BatchTimeout = TimeSpan.FromSeconds(30);

    public string Name { get; } = Path.GetFileName(path);

    public string? Problem { get; set; }

    public IReadOnlyList<JsonElement> Apply(IReadOnlyList<JsonElement> statuses)
    {
        try
        {
            return Run(statuses);
        }
        catch (Exception error) when (error is not RefusedException)
        {
            throw new RefusedException(Describe(error), cause: error);
        }
    }

    private List<JsonElement> Run(IReadOnlyList<JsonElement> statuses)
    {
        using var engine = new Engine(SetLimits);
        engine.Execute(GuardStringify);
        engine.Execute(File.ReadAllText(path), Name);
        var callFilter = engine.Evaluate(CallFilter);

        var start = Stopwatch.GetTimestamp();
        var kept = new List<JsonElement>();
        foreach (var status in statuses)
        {
            if (Stopwatch.GetElapsedTime(start) >= BatchTimeout)
            {
                throw new TimeoutException();
            }

            var result = engine.Invoke(callFilter, status.GetRawText()).AsArray();
            var before = result[0].ToString();
            var after = result[1].ToString();
            if (after != "null")
            {
                kept.Add(ApplyChanges(status, before, after));
            }
        }

        return kept;
    }

    private static void SetLimits(Options options)
    {
        options
            .TimeoutInterval(StatusTimeout)
            .LimitMemory(MaxMemoryMiB * 1024 * 1024)
            .LimitRecursion(MaxCallDepth)
            .RegexTimeoutInterval(StatusTimeout)
            .MaxArraySize(MaxArrayLength)
            .DisableStringCompilation();
        options.Constraints.StackOverflowGuard = true;
    }

    private static JsonElement ApplyChanges(JsonElement status, string before, string after)
    {
        if (after == before)
        {
            return status;
        }

        return JsonSerializer.SerializeToElement(Merge(status, Parse(before), Parse(after)));
    }

    private static JsonElement Parse(string json)
    {
        using var document = JsonText.Parse(Encoding.UTF8.GetBytes(json), "What it returned");
        return document.RootElement.Clone();
    }

    // JavaScript rounds large numbers, so whatever the script left alone is taken from the original.
    private static JsonNode? Merge(JsonElement original, JsonElement before, JsonElement after)
    {
        var isUnchanged = before.ValueKind != JsonValueKind.Undefined && before.GetRawText() == after.GetRawText();
        if (isUnchanged)
        {
            return JsonSerializer.SerializeToNode(original);
        }

        if (after.ValueKind != JsonValueKind.Object)
        {
            return JsonSerializer.SerializeToNode(after);
        }

        var merged = new JsonObject();
        foreach (var member in after.EnumerateObject())
        {
            merged.Add(member.Name, Merge(original.Field(member.Name), before.Field(member.Name), member.Value));
        }

        return merged;
    }

    private static string Describe(Exception error) =>
        error switch
        {
            TimeoutException => $"It ran longer than {StatusTimeout.TotalSeconds} seconds on one status, "
                + $"or {BatchTimeout.TotalSeconds} on a batch.",
            MemoryLimitExceededException or OutOfMemoryException =>
                $"It needed more than {MaxMemoryMiB} MiB of memory.",
            RecursionDepthOverflowException => $"Its calls went deeper than {MaxCallDepth}.",
            JavaScriptException { Message: "filter is not defined" } => "It has no function named filter.",
            JavaScriptException thrown => $"{Shorten(thrown.Message)} (line {thrown.Location.Start.Line}).",
            IOException or UnauthorizedAccessException => "The file cannot be read.",
            _ => $"{Shorten(error.Message).TrimEnd('.')}.",
        };

    private static string Shorten(string message) => Excerpt.Line(message, MaxMessageLength);
}
