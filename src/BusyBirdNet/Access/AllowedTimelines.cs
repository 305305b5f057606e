using System.Security.Claims;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Access;

/// <summary>The timelines as one caller sees them. One beyond a token's reach is treated exactly as one that does not exist.</summary>
internal sealed class AllowedTimelines(TimelineCatalog catalog, ClaimsPrincipal caller)
{
    public IEnumerable<Timeline> All => catalog.All.Where(timeline => caller.Reaches(timeline.Name));

    public bool IsLimited => caller.IsLimited();

    public static AllowedTimelines Of(HttpContext context) =>
        new(context.RequestServices.GetRequiredService<TimelineCatalog>(), context.User);

    /// <summary>How the framework makes one for a handler.</summary>
    public static ValueTask<AllowedTimelines?> BindAsync(HttpContext context) =>
        ValueTask.FromResult<AllowedTimelines?>(Of(context));

    public Timeline? Find(string name) => caller.Reaches(name) ? catalog.Find(name) : null;

    public Timeline? Find(int id) =>
        catalog.Find(id) is { } timeline && caller.Reaches(timeline.Name) ? timeline : null;

    public Timeline Require(string name) =>
        Find(name)
        ?? throw new RefusedException($"There is no timeline named {Excerpt.Quote(name)}.", Refusal.NotFound);

    /// <summary>A name that the caller may give to a timeline, whether or not one has it.</summary>
    public string Permit(string name) =>
        caller.Reaches(name)
            ? name
            : throw new RefusedException(
                $"This token is not for the timeline {Excerpt.Quote(name)}.",
                Refusal.Forbidden
            );
}
