using System.Net;
using System.Text.Json;
using AngleSharp.Html.Dom;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Articles;

/// <summary>What a page tells search engines about its article, in schema.org's JSON-LD.</summary>
/// <param name="Body">The article's text, which a page that is drawn by a script may have nowhere else.</param>
/// <param name="IsLocked">It says that it is not free to read. Many such pages show the whole article anyway.</param>
internal sealed record PageFacts(string? Body, bool IsLocked)
{
    private const int MaxJsonLength = 500_000;

    public static PageFacts Of(IHtmlDocument page)
    {
        var scripts = page.QuerySelectorAll("script[type='application/ld+json']");
        var things = scripts.SelectMany(script => ReadThings(script.TextContent)).ToList();
        var body = things.Select(thing => thing.Text("articleBody")).MaxBy(text => text?.Length);
        return new PageFacts(body, things.Any(SaysLocked));
    }

    /// <summary>The body as markup. Sites give it as that or as lines of text.</summary>
    public string BodyAsHtml()
    {
        if (Body?.Contains("</p>", StringComparison.OrdinalIgnoreCase) == true)
        {
            return Body;
        }

        var lines = WebUtility.HtmlDecode(Body ?? "").Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return string.Concat(lines.Select(line => $"<p>{WebUtility.HtmlEncode(line)}</p>"));
    }

    private static bool SaysLocked(JsonElement thing) =>
        thing.Field("isAccessibleForFree").ToString().Equals("false", StringComparison.OrdinalIgnoreCase);

    private static List<JsonElement> ReadThings(string json)
    {
        try
        {
            var root = json.Length <= MaxJsonLength ? JsonElement.Parse(json) : default;
            return root.ValueKind == JsonValueKind.Array ? [.. root.EnumerateArray()] : [root, .. root.Items("@graph")];
        }
        catch (JsonException)
        {
            return [];
        }
    }
}
