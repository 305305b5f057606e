using BusyBirdNet.Sources;
using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.Tests.Sources.Contract;

/// <summary>
/// An exclusive <c>max_id</c>, pages of 40 at most with a <c>Link</c> header, and the reset as a date.
/// </summary>
internal sealed class MastodonStandIn : StandInNetwork
{
    protected override string Path => "/api/v1/timelines/home";

    protected override SourceSettings Prepare() =>
        new()
        {
            Type = "mastodon",
            Url = Site.Url("/"),
            Token = Token,
        };

    protected override void SayLimited(IHeaderDictionary headers, DateTimeOffset until)
    {
        headers["X-RateLimit-Remaining"] = "0";
        headers["X-RateLimit-Reset"] = until.ToString("O");
    }

    protected override string List(HttpContext context)
    {
        var maxId = Number(context.Request, "max_id", int.MaxValue);
        var limit = Math.Min(40, Number(context.Request, "limit", 20));
        var page = Posts.Where(post => post < maxId).Take(limit).ToList();
        if (page.Count > 0)
        {
            var url = Site.Url(Path);
            context.Response.Headers.Link =
                $"<{url}?max_id={page[^1]}>; rel=\"next\", <{url}?min_id={page[0]}>; rel=\"prev\"";
        }

        var statuses = page.Select(post => new
        {
            id = $"{post}",
            created_at = Iso(post),
            content = $"<p>{TextOf(post)}</p>",
            account = new { acct = "wren" },
        });
        return Json(statuses);
    }
}
