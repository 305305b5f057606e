using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Text;
using Jint;
using Jint.Runtime;

namespace BusyBirdNet.Filters;

/// <summary>
/// A JavaScript file whose function <c>filter(status)</c> changes or drops statuses. It is read anew for each batch, and
/// its engine is given nothing of .NET: only JSON text goes in and out.
/// </summary>
internal sealed class ScriptFilter(string path) : IStatusFilter
{
    private const int MemoryMiB = 64;
    private const int CallDepth = 200;

    // Jint checks its stack only on entering a function, and an overflow would end the process. A replacer is one.
    private const string Prelude = """
        { const plain = JSON.stringify; JSON.stringify = (value, replacer, space) => plain(value, replacer ?? ((key, member) => member), space); }
        """;

    private const string Caller = """
        (function (text) {
          const status = JSON.parse(text);
          const before = JSON.stringify(status);
          const result = filter(status);
          if (result instanceof Promise) throw new Error("filter must not be async");
          return [before, result === null || result === false ? "null" : JSON.stringify(result === undefined || result === true ? status : result)];
        })
        """;

    private static readonly TimeSpan EachStatus = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan EachBatch = TimeSpan.FromSeconds(30);

    public string Name { get; } = Path.GetFileName(path);

    public string? Problem { get; set; }

    public IReadOnlyList<JsonElement> Apply(IReadOnlyList<JsonElement> statuses)
    {
        try
        {
            using var engine = new Engine(options =>
            {
                options
                    .TimeoutInterval(EachStatus)
                    .LimitMemory(MemoryMiB << 20)
                    .LimitRecursion(CallDepth)
                    .RegexTimeoutInterval(EachStatus)
                    .MaxArraySize(1_000_000)
                    .DisableStringCompilation();
                options.Constraints.StackOverflowGuard = true;
            });
            var call = engine.Execute(Prelude).Execute(File.ReadAllText(path), Name).Evaluate(Caller);
            var start = Stopwatch.GetTimestamp();
            var kept = new List<JsonElement>();
            foreach (var status in statuses)
            {
                var texts =
                    Stopwatch.GetElapsedTime(start) < EachBatch
                        ? engine.Invoke(call, status.GetRawText()).AsArray()
                        : throw new TimeoutException();
                if (texts[1].ToString() is var after and not "null")
                {
                    kept.Add(
                        after == texts[0].ToString()
                            ? status
                            : JsonSerializer.SerializeToElement(Merge(status, Parse(texts[0].ToString()), Parse(after)))
                    );
                }
            }

            return kept;
        }
        catch (Exception fault) when (fault is not RefusedException)
        {
            throw new RefusedException(Describe(fault), cause: fault);
        }
    }

    private static JsonElement Parse(string json)
    {
        using var document = JsonText.Parse(System.Text.Encoding.UTF8.GetBytes(json), "What it returned");
        return document.RootElement.Clone();
    }

    // JavaScript rounds large numbers, so whatever the script left alone is taken from the original.
    private static JsonNode? Merge(JsonElement original, JsonElement before, JsonElement after)
    {
        if (before.ValueKind != JsonValueKind.Undefined && before.GetRawText() == after.GetRawText())
        {
            return JsonSerializer.SerializeToNode(original);
        }

        return after.ValueKind == JsonValueKind.Object
            ? new JsonObject(
                after
                    .EnumerateObject()
                    .Select(member =>
                        KeyValuePair.Create(
                            member.Name,
                            Merge(original.Field(member.Name), before.Field(member.Name), member.Value)
                        )
                    )
            )
            : JsonSerializer.SerializeToNode(after);
    }

    private static string Describe(Exception fault) =>
        fault switch
        {
            TimeoutException =>
                $"It ran longer than {EachStatus.TotalSeconds} seconds on one status, or {EachBatch.TotalSeconds} on a batch.",
            MemoryLimitExceededException or OutOfMemoryException => $"It needed more than {MemoryMiB} MiB of memory.",
            RecursionDepthOverflowException => $"Its calls went deeper than {CallDepth}.",
            JavaScriptException { Message: "filter is not defined" } => "It has no function named filter.",
            JavaScriptException error => $"{Excerpt.Line(error.Message, 200)} (line {error.Location.Start.Line}).",
            IOException or UnauthorizedAccessException => "The file cannot be read.",
            _ => $"{Excerpt.Line(fault.Message, 200).TrimEnd('.')}.",
        };
}
