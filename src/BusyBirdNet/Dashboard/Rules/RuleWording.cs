using System.Text.Json;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Text;

namespace BusyBirdNet.Dashboard.Rules;

/// <summary>Puts levels, rules and filters into words for the pages.</summary>
internal static class RuleWording
{
    public static string ExplainLevel(StatusEntry entry) =>
        $"Level {Wording.Level(entry.Level)}: {Ruling.Explain(entry)}";

    public static string DescribeEffect(Rule rule)
    {
        var effects = new List<string>();
        if (rule.SetLevel is { } level)
        {
            effects.Add($"set level {Wording.Level(level)}");
        }

        if (rule.AddLevel is { } step)
        {
            var direction = step < 0 ? "lower" : "raise";
            effects.Add($"{direction} by {Math.Abs((long)step)}");
        }

        if (rule.Star)
        {
            effects.Add("star");
        }

        if (rule.Ack)
        {
            effects.Add("mark read");
        }

        if (rule.CopyTo is not null)
        {
            effects.Add($"copy to {rule.CopyTo}");
        }

        if (rule.Drop)
        {
            effects.Add("drop");
        }

        return string.Join(", ", effects);
    }

    /// <param name="filter">A filter's name, or a <see cref="ListFilter"/>.</param>
    public static string DescribeFilter(JsonElement filter)
    {
        if (filter.ValueKind == JsonValueKind.String)
        {
            return $"Filter {filter.GetString()}";
        }

        var list = SettingsBinder.Bind<ListFilter>(filter);
        var action = list.Type == ListFilterType.Show ? "Show only" : "Block";
        string[] items =
        [
            .. list.UserIds.Select(id => $"user {id}"),
            .. list.Hashtags.Select(tag => $"#{tag}"),
            .. list.LinkDomains,
            .. list.MentionUserIds.Select(id => $"mentions of user {id}"),
        ];
        return $"{action} {string.Join(", ", items)}";
    }
}
