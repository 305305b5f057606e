using System.Text.Json;
using System.Text.Json.Nodes;
using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;
using BusyBirdNet.Web;

namespace BusyBirdNet.Api;

/// <summary>The management routes for timelines.</summary>
internal static class TimelineRoutes
{
    // The last two are only reported, and are accepted so that a listed timeline can be sent back.
    private static readonly string[] OwnKeys =
    [
        "Name",
        "Position",
        "Sources",
        "Rules",
        "Filters",
        "Managed",
        "UnackedCounts",
    ];

    public static void MapTimelines(this IEndpointRouteBuilder routes)
    {
        var group = routes.MapGroup("/api/timelines");
        group
            .MapGet("", (AllowedTimelines reach, IStatusStore store) =>
                Replies.Json(reach.All.Select((timeline, position) => Describe(timeline, position, store)))
            )
            .RequireScope(Scope.Read);
        group
            .MapGet("/{name}", (string name, AllowedTimelines reach, IStatusStore store) =>
                Reply(reach.Require(name), reach, store)
            )
            .RequireScope(Scope.Read);
        group.MapPut("/{name}", PutAsync).RequireScope(Scope.Admin);
        group.MapDelete("/{name}", DeleteAsync).RequireScope(Scope.Admin);
    }

    private static async Task<IResult> PutAsync(
        string name,
        HttpRequest request,
        AllowedTimelines reach,
        TimelineCatalog timelines,
        SourceCatalog sources,
        RuleBook rules,
        Retention retention,
        IStatusStore store
    )
    {
        var body = await request.ReadObjectAsync();
        SettingsBinder.Bind<TimelineSettings>(body, "", OwnKeys);
        var newName = Optional<string>(body, "name");
        var position = Optional<int?>(body, "position");
        var listed = Optional<IReadOnlyList<SourceSettings>>(body, "sources") ?? [];
        var setsRules = !body.Setting("rules").IsAbsent() || !body.Setting("filters").IsAbsent();
        if (setsRules)
        {
            rules.Check(
                reach.IsLimited
                    ? throw new RefusedException(
                        "A token that is limited to timelines cannot set rules.",
                        Refusal.Forbidden
                    )
                    : RuleSet.Read(body, ""),
                timelines.Find(name) is { } existing ? rules.Own(existing) : RuleSet.None
            );
        }

        var timeline = await timelines.PutAsync(
            reach.Permit(name),
            body.Without(OwnKeys),
            reach.Permit(newName ?? name)
        );

        // The order is of all timelines, so a token that is limited to some leaves it alone.
        if (position is not null && !reach.IsLimited)
        {
            await timelines.MoveAsync(timeline, position.Value);
        }

        if (setsRules)
        {
            await rules.ChangeAsync(timeline, before => RuleSet.Read(body, "", before));
        }

        foreach (var source in listed.Where(source => !sources.Has(timeline, source)))
        {
            await sources.AddAsync(timeline, source);
        }

        await retention.ApplyAsync(timeline.Id);
        return Reply(timeline, reach, store);
    }

    private static async Task<IResult> DeleteAsync(string name, AllowedTimelines reach, TimelineCatalog timelines)
    {
        await timelines.DeleteAsync(reach.Require(name));
        return Replies.Done;
    }

    private static T? Optional<T>(JsonElement body, string key) =>
        body.Setting(key).IsAbsent() ? default : SettingsBinder.BindValue<T>(body.Setting(key), key);

    private static IResult Reply(Timeline timeline, AllowedTimelines reach, IStatusStore store) =>
        Replies.Json(Describe(timeline, reach.All.TakeWhile(other => other.Id != timeline.Id).Count(), store));

    private static JsonObject Describe(Timeline timeline, int position, IStatusStore store)
    {
        var json = JsonSerializer.SerializeToNode(timeline.Settings, SettingsJson.Options)!.AsObject();
        json.Insert(0, "name", timeline.Name);
        json.Insert(1, "position", position);
        json.Insert(2, "managed", timeline.Managed);
        json.Insert(3, "unackedCounts", JsonSerializer.SerializeToNode(store.Counts(timeline.Id).ToJson()));
        return json;
    }
}
