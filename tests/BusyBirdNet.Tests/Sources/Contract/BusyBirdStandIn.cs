using BusyBirdNet.Sources;
using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.Tests.Sources.Contract;

/// <summary>BusyBird's Web API. Its owner reads along, so all but the newest 120 are acked, in their order.</summary>
internal sealed class BusyBirdStandIn : StandInNetwork
{
    protected override string Path => "/timelines/home/statuses.json";

    protected override SourceSettings Prepare() =>
        new()
        {
            Url = Site.Url("/timelines/home"),
            Token = Token,
            Type = "busybird",
        };

    protected override string List(HttpContext context)
    {
        var acked = context.Request.Query["ack_state"] == "acked";
        var from = Number(context.Request, "max_id", 0);
        var newestAcked = Count - 120;
        var statuses = Posts
            .Where(post => acked ? post <= newestAcked : post > newestAcked)
            .SkipWhile(post => from > 0 && post != from)
            .Take(Number(context.Request, "count", 20))
            .Select(post => new
            {
                id = $"{post}",
                text = TextOf(post),
                created_at = Iso(post),
                busybird = new { acked_at = acked ? Iso(post + 120) : null },
            });
        return Json(new { error = (string?)null, statuses });
    }
}
