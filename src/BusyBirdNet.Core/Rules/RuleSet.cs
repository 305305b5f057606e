using System.Text.Json;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Rules;

/// <summary>
/// The rules and filters from one place: the configuration file or the store, for one timeline or for all.
/// </summary>
/// <param name="Filters">Each an App.net Filter object, or the name of a built-in filter or a script.</param>
public sealed record RuleSet(IReadOnlyList<Rule> Rules, IReadOnlyList<JsonElement> Filters)
{
    public static RuleSet None { get; } = new([], []);

    /// <summary>
    /// Reads the keys <c>Rules</c> and <c>Filters</c>. An absent key keeps what <paramref name="before"/> has.
    /// </summary>
    public static RuleSet Read(JsonElement settings, string path, RuleSet? before = null)
    {
        var rules = ReadList<Rule>(settings, path, nameof(Rules)) ?? before?.Rules ?? [];
        var filters = ReadList<JsonElement>(settings, path, nameof(Filters)) ?? before?.Filters ?? [];
        foreach (var (index, filter) in filters.Index())
        {
            if (!IsFilterName(filter))
            {
                // The object is bound only to refuse a bad one.
                SettingsBinder.Bind<ListFilter>(filter, $"{path}{nameof(Filters)}[{index}]");
            }
        }

        return new RuleSet(rules, filters);
    }

    /// <summary>Whether an item of <see cref="Filters"/> is a name rather than a Filter object.</summary>
    internal static bool IsFilterName(JsonElement filter) => filter.ValueKind == JsonValueKind.String;

    private static IReadOnlyList<T>? ReadList<T>(JsonElement settings, string path, string key)
    {
        var list = settings.Setting(key);
        return list.IsAbsent() ? null : SettingsBinder.BindValue<IReadOnlyList<T>>(list, $"{path}{key}");
    }
}
