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
        var rest = Posts.Where(post => post < Number(context.Request, "before", int.MaxValue)).ToList();
        var items = rest.Take(20)
            .Select(post => new
            {
                id = post,
                content_text = TextOf(post),
                date_published = Iso(post),
            });
        return Json(
            new
            {
                version = "https://jsonfeed.org/version/1.1",
                title = "Feed",
                next_url = rest.Count > 20 ? $"{Path}?before={rest[19]}" : null,
                items,
            }
        );
    }
}

/// <summary>A twtxt file that moves to an archive after every 50 posts.</summary>
internal sealed class TwtxtStandIn : StandInNetwork
{
    protected override string Path => "/twtxt.txt";

    protected override SourceSettings Prepare() => new() { Url = Site.Url(Path), Token = Token };

    protected override string List(HttpContext context)
    {
        var part = Number(context.Request, "part", Count / 50);
        var lines = Posts
            .Where(post => post / 50 == part)
            .Reverse()
            .Select(post => $"{TimeOf(post).AddSeconds(post % 3):O}\t{TextOf(post)}\n")
            .ToList();
        context.Response.StatusCode = lines.Count == 0 ? 404 : 200;
        return $"# nick = wren\n{(part > 0 ? $"# prev = abcdefg twtxt.txt?part={part - 1}\n" : "")}{string.Concat(lines)}";
    }
}

/// <summary>Numbered pages of 20. Past the end it repeats the last, as getwtxt does.</summary>
internal sealed class RegistryStandIn : StandInNetwork
{
    protected override string Path => "/api/plain/tweets";

    protected override SourceSettings Prepare() =>
        new()
        {
            Type = "twtxt-registry",
            Url = Site.Url("/api/"),
            Token = Token,
        };

    protected override string List(HttpContext context) =>
        string.Join(
            '\n',
            Posts
                .Take(Number(context.Request, "page", 1) * 20)
                .TakeLast(20)
                .Select(post => $"wren\thttps://wren.example/twtxt.txt\t{Iso(post)}\t{TextOf(post)}")
        );
}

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
        var (acked, from) = (context.Request.Query["ack_state"] == "acked", Number(context.Request, "max_id", 0));
        var statuses = Posts
            .Where(post => acked == post <= Count - 120)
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
