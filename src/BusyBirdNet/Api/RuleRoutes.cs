using BusyBirdNet.Access;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Web;

namespace BusyBirdNet.Api;

/// <summary>The management routes for rules. A rule can name any timeline, so they are the owner's alone.</summary>
internal static class RuleRoutes
{
    // The last two are only reported, and are accepted so that a reply can be sent back.
    private static readonly string[] BodyKeys = ["Rules", "Filters", "Managed", "Problems"];

    public static void MapRules(this IEndpointRouteBuilder routes)
    {
        MapRuleSet(routes.MapGroup("/api/rules"));
        MapRuleSet(routes.MapGroup("/api/timelines/{name}/rules"));
    }

    private static void MapRuleSet(RouteGroupBuilder group)
    {
        group.MapGet("", Get);
        group.MapPut("", PutAsync);
        group.MapPost("/apply", ApplyAsync);
    }

    private static IResult Get(HttpContext context, RuleBook rules) => Describe(TimelineOf(context), rules);

    private static async Task<IResult> PutAsync(HttpContext context, RuleBook rules)
    {
        var timeline = TimelineOf(context);
        var body = await context.Request.ReadObjectAsync();

        // Binding to a type with no properties refuses every other key.
        SettingsBinder.Bind<object>(body, "", BodyKeys);
        await rules.ChangeAsync(timeline, before => RuleSet.Read(body, "", before));
        return Describe(timeline, rules);
    }

    private static async Task<IResult> ApplyAsync(HttpContext context, Reruling reruling) =>
        Replies.Count(await reruling.ApplyAsync(TimelineOf(context)));

    /// <summary>Null for the rules that apply to every timeline.</summary>
    private static Timeline? TimelineOf(HttpContext context) =>
        context.GetRouteValue("name") is string name ? AllowedTimelines.Of(context).Require(name) : null;

    private static IResult Describe(Timeline? timeline, RuleBook rules)
    {
        var stored = rules.Own(timeline);
        var problems = timeline is null ? [] : rules.Problems(timeline);
        var reply = new
        {
            stored.Rules,
            stored.Filters,
            Managed = rules.InFile(timeline),
            Problems = problems,
        };
        return Replies.Json(reply);
    }
}
