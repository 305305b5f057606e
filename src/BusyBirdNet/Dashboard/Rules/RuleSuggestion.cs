using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Dashboard.Rules;

/// <summary>A query for statuses that are like a given one, such as those by its author.</summary>
/// <param name="Label">The words on its button.</param>
/// <param name="When">The query, for a rule to match.</param>
public sealed record RuleSuggestion(string Label, string When)
{
    private const int MaxPerField = 4;
    private const int MaxValueLength = 200;
    private const int MaxLabelLength = 40;
    private const string WwwPrefix = "www.";

    public static IReadOnlyList<RuleSuggestion> For(JsonElement status)
    {
        // Of a repost, both the original's author and the one who reposted it are offered.
        var shown = status.Shown();
        string?[] authors = [AuthorOf(shown), AuthorOf(status)];
        var domains = Facets.LinksAndPage(shown).Select(DomainOf);
        var sourceName = status.Field("busybird").Field("source").Text("name");
        return
        [
            .. ForField("from", labelPrefix: "by ", authors),
            .. ForField("tag", labelPrefix: "#", Facets.Tags(shown)),
            .. ForField("domain", labelPrefix: "links to ", domains),
            .. ForField("source", labelPrefix: "source ", [sourceName]),
        ];
    }

    private static IEnumerable<RuleSuggestion> ForField(string field, string labelPrefix, IEnumerable<string?> values)
    {
        var usable = values.OfType<string>().Where(value => value.Trim().Length is > 0 and <= MaxValueLength);
        var chosen = usable.Distinct(StringComparer.OrdinalIgnoreCase).Take(MaxPerField);
        foreach (var value in chosen)
        {
            var label = labelPrefix + Excerpt.Line(value, MaxLabelLength);
            yield return new RuleSuggestion(label, QueryTerms.Write(field, value));
        }
    }

    private static string? AuthorOf(JsonElement status)
    {
        var user = status.Field("user");
        return user.Text("screen_name") ?? user.Text("name");
    }

    private static string DomainOf(Uri link) =>
        link.Host.StartsWith(WwwPrefix, StringComparison.Ordinal) ? link.Host[WwwPrefix.Length..] : link.Host;
}
