using System.Text.Json;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Text;

namespace BusyBirdNet.Dashboard.Rules;

internal static class RuleWording
{
    public static string Explanation(StatusEntry entry) =>
        $"Level {Wording.Level(entry.Level)}: {Ruling.Explain(entry)}";

    public static string Effect(Rule rule) =>
        string.Join(
            ", ",
            (
                (string?[])
                    [
                        rule.SetLevel is { } level ? $"set level {Wording.Level(level)}" : null,
                        rule.AddLevel is { } step
                            ? $"{(step < 0 ? "lower" : "raise")} by {Math.Abs((long)step)}"
                            : null,
                        rule.Star ? "star" : null,
                        rule.Ack ? "mark read" : null,
                        rule.CopyTo is null ? null : $"copy to {rule.CopyTo}",
                        rule.Drop ? "drop" : null,
                    ]
            ).OfType<string>()
        );

    public static string Filter(JsonElement filter)
    {
        if (filter.ValueKind == JsonValueKind.String)
        {
            return $"Filter {filter.GetString()}";
        }

        var listed = SettingsBinder.Bind<ListFilter>(filter);
        string[] items =
        [
            .. listed.UserIds.Select(id => $"user {id}"),
            .. listed.Hashtags.Select(tag => $"#{tag}"),
            .. listed.LinkDomains,
            .. listed.MentionUserIds.Select(id => $"mentions of user {id}"),
        ];
        return $"{(listed.Type == ListFilterType.Show ? "Show only" : "Block")} {string.Join(", ", items)}";
    }
}
