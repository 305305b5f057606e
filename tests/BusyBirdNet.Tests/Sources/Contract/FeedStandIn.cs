using BusyBirdNet.Sources;
using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.Tests.Sources.Contract;

/// <summary>A JSON Feed of 20 items, with <c>next_url</c>.</summary>
internal sealed class FeedStandIn : StandInNetwork
{
    protected override string Path => "/feed.json";

    protected override SourceSettings Prepare() => new() { Url = Site.Url(Path), Token = Token };

    protected override string List(HttpContext context)
    {
        var before = Number(context.Request, "before", int.MaxValue);
        var rest = Posts.Where(post => post < before).ToList();
        var items = rest.Take(20)
            .Select(post => new
            {
                id = post,
                content_text = TextOf(post),
                date_published = Iso(post),
            });
        var feed = new
        {
            version = "https://jsonfeed.org/version/1.1",
            title = "Feed",
            next_url = rest.Count > 20 ? $"{Path}?before={rest[19]}" : null,
            items,
        };
        return Json(feed);
    }
}
