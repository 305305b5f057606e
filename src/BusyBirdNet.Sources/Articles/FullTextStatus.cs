using System.Text.Json;
using System.Text.Json.Nodes;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Articles;

/// <summary>
/// How a status holds the article from its page. The article takes the place of <c>text</c> and <c>busybird.html</c>,
/// which move to <c>busybird.summary</c>. <c>busybird.full_text</c> says when it was fetched, or why it was not.
/// </summary>
public static class FullTextStatus
{
    private const string Outcome = "full_text";
    private const string Summary = "summary";

    private static readonly JsonDocumentOptions AnyDepth = new() { MaxDepth = 1_000 };

    private static readonly JsonSerializerOptions Writing = new() { Encoder = JsonText.Encoder, MaxDepth = 1_000 };

    public static bool HasArticle(JsonElement status) => OutcomeOf(status).Text("fetched_at") is not null;

    /// <summary>Why the page's article could not be had, or null.</summary>
    public static string? ErrorOf(JsonElement status) => OutcomeOf(status).Text("error");

    /// <summary>The markup that the article replaced, or null if that was plain text or nothing.</summary>
    public static string? SummaryHtml(JsonElement status) => SummaryOf(status).Text("html");

    /// <summary>The text that the status came with, without its title.</summary>
    public static string OwnText(JsonElement status) =>
        WithoutTitle(status, HasArticle(status) ? SummaryOf(status).Text("text") ?? "" : status.PlainText());

    /// <summary>The page to fetch. A network's post has none, as its link leads to the post itself.</summary>
    public static Uri? PageOf(JsonElement status)
    {
        var type = status.Field("busybird").Field("source").Text("type");
        var isArticle = status.Field("busybird").Text("title") is not null || type is null or "feed" or "page";
        var isRepost = !status.Field("retweeted_status").IsAbsent();
        return isArticle && !isRepost && type != "mail" ? WebAddress.Parse(status.Permalink()) : null;
    }

    internal static JsonElement WithArticle(JsonElement status, string html, string text, string fetchedAt)
    {
        var (root, busybird) = Open(status);
        if (!HasArticle(status))
        {
            // Entities count their places in the text, and so go with it.
            busybird[Summary] = new JsonObject(
                Take(root, "text", "full_text", "entities").Concat(Take(busybird, "html"))
            );
        }

        root["text"] = $"{status.Field("busybird").Text("title")}\n\n{text}".Trim();
        busybird["html"] = html;
        busybird[Outcome] = new JsonObject { ["fetched_at"] = fetchedAt };
        return JsonSerializer.SerializeToElement(root, Writing);
    }

    internal static JsonElement WithError(JsonElement status, string error)
    {
        var (root, busybird) = Open(status);
        busybird[Outcome] = new JsonObject { ["error"] = error };
        return JsonSerializer.SerializeToElement(root, Writing);
    }

    /// <summary>A later version of a stored status, with the stored one's article or error.</summary>
    internal static JsonElement CarryOver(JsonElement stored, JsonElement later)
    {
        if (HasArticle(stored) && !HasArticle(later))
        {
            var html = stored.Field("busybird").Text("html") ?? "";
            return WithArticle(
                later,
                html,
                WithoutTitle(stored, stored.PlainText()),
                OutcomeOf(stored).Text("fetched_at")!
            );
        }

        return ErrorOf(stored) is { } error && OutcomeOf(later).IsAbsent() ? WithError(later, error) : later;
    }

    private static JsonElement OutcomeOf(JsonElement status) => status.Field("busybird").Field(Outcome);

    private static JsonElement SummaryOf(JsonElement status) => status.Field("busybird").Field(Summary);

    private static string WithoutTitle(JsonElement status, string text)
    {
        var title = status.Field("busybird").Text("title") ?? "";
        return text.StartsWith(title, StringComparison.Ordinal) ? text[title.Length..].TrimStart() : text;
    }

    private static (JsonObject Root, JsonObject BusyBird) Open(JsonElement status)
    {
        var root = JsonNode.Parse(status.GetRawText(), documentOptions: AnyDepth)!.AsObject();
        root["busybird"] ??= new JsonObject();
        return (root, root["busybird"]!.AsObject());
    }

    private static IEnumerable<KeyValuePair<string, JsonNode?>> Take(JsonObject from, params string[] names)
    {
        foreach (var name in names.Where(from.ContainsKey))
        {
            var value = from[name];
            from.Remove(name);
            yield return KeyValuePair.Create(name, value);
        }
    }
}
