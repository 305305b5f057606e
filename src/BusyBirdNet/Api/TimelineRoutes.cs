using System.Text.Json;
using System.Text.Json.Nodes;
using BusyBirdNet.Access;
using BusyBirdNet.Configuration;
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
    // The keys of a body that are not in TimelineSettings. The last two are only reported, and are accepted so that a
    // listed timeline can be sent back.
    private static readonly string[] OtherKeys =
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
        group.MapGet("", List).RequireScope(Scope.Read);
        group.MapGet("/{name}", Get).RequireScope(Scope.Read);
        group.MapPut("/{name}", PutAsync).RequireScope(Scope.Admin);
        group.MapDelete("/{name}", DeleteAsync).RequireScope(Scope.Admin);
    }

    private static IResult List(AllowedTimelines allowed, IStatusStore store) =>
        Replies.Json(allowed.All.Select((timeline, position) => Describe(timeline, position, store)));

    private static IResult Get(string name, AllowedTimelines allowed, IStatusStore store) =>
        ReplyWith(allowed.Require(name), allowed, store);

    private static async Task<IResult> PutAsync(
        string name,
        HttpRequest request,
        AllowedTimelines allowed,
        TimelineCatalog timelines,
        SourceCatalog sources,
        RuleBook rules,
        Retention retention,
        IStatusStore store
    )
    {
        // All of the body is checked before anything is changed.
        var body = await request.ReadObjectAsync();
        SettingsBinder.Bind<TimelineSettings>(body, "", OtherKeys);
        var newName = body.Optional<string>("name") ?? name;
        var position = body.Optional<int?>("position");
        var listedSources = body.Optional<IReadOnlyList<SourceSettings>>("sources") ?? [];
        var setsRules = !body.Setting("rules").IsAbsent() || !body.Setting("filters").IsAbsent();
        if (setsRules)
        {
            CheckRules(body, timelines.Find(name), allowed, rules);
        }

        allowed.RequireAllowedName(name);
        allowed.RequireAllowedName(newName);
        var timeline = await timelines.PutAsync(name, body.Without(OtherKeys), newName);

        // The order is of all timelines, so a token that is limited to some leaves it alone.
        if (position is not null && !allowed.IsLimited)
        {
            await timelines.MoveAsync(timeline, position.Value);
        }

        if (setsRules)
        {
            await rules.ChangeAsync(timeline, before => RuleSet.Read(body, "", before));
        }

        foreach (var source in listedSources)
        {
            if (!sources.Has(timeline, source))
            {
                await sources.AddAsync(timeline, source);
            }
        }

        await retention.ApplyAsync(timeline.Id);
        return ReplyWith(timeline, allowed, store);
    }

    private static async Task<IResult> DeleteAsync(string name, AllowedTimelines allowed, TimelineCatalog timelines)
    {
        await timelines.DeleteAsync(allowed.Require(name));
        return Replies.Done;
    }

    private static void CheckRules(JsonElement body, Timeline? existing, AllowedTimelines allowed, RuleBook rules)
    {
        if (allowed.IsLimited)
        {
            throw new RefusedException("A token that is limited to timelines cannot set rules.", Refusal.Forbidden);
        }

        var before = existing is null ? RuleSet.None : rules.Own(existing);
        rules.Check(RuleSet.Read(body, ""), before);
    }

    private static IResult ReplyWith(Timeline timeline, AllowedTimelines allowed, IStatusStore store)
    {
        var position = allowed.All.TakeWhile(other => other.Id != timeline.Id).Count();
        return Replies.Json(Describe(timeline, position, store));
    }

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
