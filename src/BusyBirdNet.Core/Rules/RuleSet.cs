using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Rules;

/// <summary>A filter that rewrites whole statuses before any rule sees them.</summary>
public interface IStatusFilter
{
    string Name { get; }

    /// <summary>What went wrong when it last ran, or null.</summary>
    string? Problem { get; set; }

    /// <summary>The statuses that go on, as they go on.</summary>
    /// <exception cref="RefusedException">It failed, and they are to pass unchanged.</exception>
    IReadOnlyList<JsonElement> Apply(IReadOnlyList<JsonElement> statuses);
}

/// <summary>The rules and filters that one place gives: the configuration file or the store, for one timeline or for all.</summary>
/// <param name="Filters">Each an App.net Filter object, or the name of a built-in filter or a script.</param>
public sealed record RuleSet(IReadOnlyList<Rule> Rules, IReadOnlyList<JsonElement> Filters)
{
    public static RuleSet None { get; } = new([], []);

    /// <summary>Reads the keys <c>Rules</c> and <c>Filters</c>; one that is absent keeps what <paramref name="before"/> has.</summary>
    public static RuleSet Read(JsonElement settings, string path, RuleSet? before = null)
    {
        IReadOnlyList<T>? List<T>(string key) =>
            settings.Setting(key).IsAbsent()
                ? null
                : SettingsBinder.BindValue<IReadOnlyList<T>>(settings.Setting(key), $"{path}{key}");

        var read = new RuleSet(
            List<Rule>(nameof(Rules)) ?? before?.Rules ?? [],
            List<JsonElement>(nameof(Filters)) ?? before?.Filters ?? []
        );
        foreach (
            var (place, filter) in read.Filters.Index().Where(filter => filter.Item.ValueKind != JsonValueKind.String)
        )
        {
            SettingsBinder.Bind<ListFilter>(filter, $"{path}{nameof(Filters)}[{place}]");
        }

        return read;
    }
}

/// <summary>A rule with its query parsed.</summary>
internal sealed record Step(Query When, Rule Rule);

/// <summary>A <see cref="RuleSet"/> made ready to run.</summary>
internal sealed record Stage(RuleSet Source, IReadOnlyList<IStatusFilter> Filters, IReadOnlyList<Step> Steps)
{
    public static Stage Of(RuleSet set, Func<string, IStatusFilter> findFilter) =>
        new(
            set,
            [
                .. set
                    .Filters.Where(filter => filter.ValueKind == JsonValueKind.String)
                    .Select(filter => findFilter(filter.GetString()!)),
            ],
            [
                .. set
                    .Filters.Where(filter => filter.ValueKind != JsonValueKind.String)
                    .Select(filter => new Step(
                        SettingsBinder.Bind<ListFilter>(filter).Dropped(),
                        new Rule { Drop = true }
                    )),
                .. set.Rules.Select(rule => new Step(Query.Parse(rule.When), rule)),
            ]
        );
}
