using System.Text.Json.Serialization;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Settings;

namespace BusyBirdNet.Core.Rules;

public enum ListFilterType
{
    Show,
    Block,
}

/// <summary>App.net's Filter object, which shows only, or blocks, the statuses that match anything it lists.</summary>
public sealed record ListFilter : IChecked
{
    public string? Id { get; init; }

    public ListFilterType? Type { get; init; }

    public string? Name { get; init; }

    [JsonPropertyName("user_ids")]
    public IReadOnlyList<string> UserIds { get; init; } = [];

    public IReadOnlyList<string> Hashtags { get; init; } = [];

    [JsonPropertyName("link_domains")]
    public IReadOnlyList<string> LinkDomains { get; init; } = [];

    [JsonPropertyName("mention_user_ids")]
    public IReadOnlyList<string> MentionUserIds { get; init; } = [];

    public IEnumerable<SettingFault> Check()
    {
        if (Type is null)
        {
            yield return new("type", "it is missing; give show or block");
        }

        if (Type == ListFilterType.Show && AnyListed().Parts.Count == 0)
        {
            yield return new(
                "type",
                "a show filter that lists nothing would drop every status; "
                    + "add user_ids, hashtags, link_domains or mention_user_ids"
            );
        }
    }

    /// <summary>A query for the statuses that this filter keeps out.</summary>
    internal Query ToDropQuery() => Type == ListFilterType.Show ? new Negated(AnyListed()) : AnyListed();

    private static IEnumerable<Query> ToTerms(string field, IReadOnlyList<string> values) =>
        values.Where(value => value.Length > 0).Select(value => QueryTerms.Parse(field, value, quoted: true));

    private AnyOf AnyListed() =>
        new([
            .. ToTerms("userid", UserIds),
            .. ToTerms("tag", Hashtags),
            .. ToTerms("domain", LinkDomains),
            .. ToTerms("mentionid", MentionUserIds),
        ]);
}
