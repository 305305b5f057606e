using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Dashboard.Rules;

/// <summary>A way in which other statuses can be like one: the words for it, and the query.</summary>
public sealed record Likeness(string Label, string When)
{
    private const int MostOfAKind = 4;

    public static IReadOnlyList<Likeness> Of(JsonElement status)
    {
        var shown = status.Shown();
        IEnumerable<Likeness> Kind(string field, string prefix, IEnumerable<string?> values) =>
            values
                .OfType<string>()
                .Where(value => value.Trim().Length is > 0 and <= 200)
                .Distinct(StringComparer.OrdinalIgnoreCase)
                .Take(MostOfAKind)
                .Select(value => new Likeness(prefix + Excerpt.Line(value, 40), QueryTerms.Write(field, value)));

        return
        [
            .. Kind(
                "from",
                "by ",
                ((JsonElement[])[shown, status]).Select(post =>
                    post.Field("user").Text("screen_name") ?? post.Field("user").Text("name")
                )
            ),
            .. Kind("tag", "#", Facets.Tags(shown)),
            .. Kind(
                "domain",
                "links to ",
                Facets
                    .LinksAndPage(shown)
                    .Select(link => link.Host is ['w', 'w', 'w', '.', .. var bare] ? bare : link.Host)
            ),
            .. Kind("source", "source ", [status.Field("busybird").Field("source").Text("name")]),
        ];
    }

    /// <summary>The rules with one more step for this query. Asking again adds to the same rule, and the opposite takes it back.</summary>
    public static RuleSet Nudge(RuleSet set, string when, int step)
    {
        var rules = set.Rules.ToList();
        var at = rules.FindLastIndex(rule =>
            rule.AddLevel is not null && rule == new Rule { When = when, AddLevel = rule.AddLevel }
        );
        var total = (at < 0 ? 0 : rules[at].AddLevel) + step;
        if (at >= 0)
        {
            rules.RemoveAt(at);
        }

        return set with
        {
            Rules = total == 0 ? rules : [.. rules, new Rule { When = when, AddLevel = total }],
        };
    }
}
