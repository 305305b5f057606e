using BusyBirdNet.Access;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Web;

namespace BusyBirdNet.Api;

/// <summary>The management routes for rules. A rule can name any timeline, so they are the owner's alone.</summary>
internal static class RuleRoutes
{
    public static void MapRules(this IEndpointRouteBuilder routes)
    {
        foreach (var path in (string[])["/api/rules", "/api/timelines/{name}/rules"])
        {
            var group = routes.MapGroup(path);
            group.MapGet("", (HttpContext context, RuleBook rules) => Describe(ScopeOf(context), rules));
            group.MapPut("", PutAsync);
            group.MapPost("/apply", async (HttpContext context, Reruling reruling) =>
                Replies.Count(await reruling.ApplyAsync(ScopeOf(context)))
            );
        }
    }

    private static Timeline? ScopeOf(HttpContext context) =>
        context.GetRouteValue("name") is string name ? AllowedTimelines.Of(context).Require(name) : null;

    private static async Task<IResult> PutAsync(HttpContext context, RuleBook rules)
    {
        var scope = ScopeOf(context);
        var body = await context.Request.ReadObjectAsync();
        SettingsBinder.Bind<object>(body, "", "Rules", "Filters", "Managed", "Problems");
        await rules.ChangeAsync(scope, before => RuleSet.Read(body, "", before));
        return Describe(scope, rules);
    }

    private static IResult Describe(Timeline? scope, RuleBook rules) =>
        Replies.Json(
            new
            {
                rules.Own(scope).Rules,
                rules.Own(scope).Filters,
                Managed = rules.InFile(scope),
                Problems = scope is null ? [] : rules.Problems(scope),
            }
        );
}
