using System.Security.Claims;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Access;

/// <summary>
/// The timelines that one caller may use. A timeline that a token is not for is treated exactly as one that does not
/// exist.
/// </summary>
internal sealed class AllowedTimelines(TimelineCatalog catalog, ClaimsPrincipal caller)
{
    public IEnumerable<Timeline> All => catalog.All.Where(timeline => caller.MayUse(timeline.Name));

    public bool IsLimited => caller.IsLimited();

    public static AllowedTimelines Of(HttpContext context) =>
        new(context.RequestServices.GetRequiredService<TimelineCatalog>(), context.User);

    /// <summary>The framework calls this to fill a route handler's parameter.</summary>
    public static ValueTask<AllowedTimelines?> BindAsync(HttpContext context) =>
        ValueTask.FromResult<AllowedTimelines?>(Of(context));

    public Timeline? Find(string name) => caller.MayUse(name) ? catalog.Find(name) : null;

    public Timeline? Find(int id)
    {
        var timeline = catalog.Find(id);
        return timeline is not null && caller.MayUse(timeline.Name) ? timeline : null;
    }

    public Timeline Require(string name) =>
        Find(name)
        ?? throw new RefusedException($"There is no timeline named {Excerpt.Quote(name)}.", Refusal.NotFound);

    /// <summary>Returns the name if the caller may give it to a timeline, whether or not a timeline has it.</summary>
    public string RequireAllowedName(string name)
    {
        if (!caller.MayUse(name))
        {
            throw new RefusedException($"This token is not for the timeline {Excerpt.Quote(name)}.", Refusal.Forbidden);
        }

        return name;
    }
}
