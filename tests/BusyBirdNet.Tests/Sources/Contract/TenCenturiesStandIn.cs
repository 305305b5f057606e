using BusyBirdNet.Sources;
using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.Tests.Sources.Contract;

/// <summary>An inclusive <c>until</c>. A dead token is taken for none, except by the route that checks it.</summary>
internal sealed class TenCenturiesStandIn : StandInNetwork
{
    protected override string Path => "/api/posts/home";

    protected override SourceSettings Prepare()
    {
        Site.Serve("/api/auth/status", CheckTokenAsync);
        return new()
        {
            Type = "10centuries",
            Url = Site.Url("/"),
            Token = Token,
        };
    }

    protected override bool Admits(HttpRequest request) => request.Headers.Authorization == Token;

    protected override Task RefuseAsync(HttpContext context) =>
        ReplyAsync(context.Response, 200, new { meta = new { code = 200, text = false }, data = Array.Empty<int>() });

    protected override string List(HttpContext context)
    {
        var until = Number(context.Request, "until", int.MaxValue);
        var count = Number(context.Request, "count", 100);
        var page = Posts.Where(post => TimeOf(post).ToUnixTimeSeconds() <= until).Take(count);
        return Json(new { meta = new { code = 200, text = false }, data = page.Select(ToJson) });
    }

    private object ToJson(int post) =>
        new
        {
            guid = $"guid-{post}",
            title = false,
            content = $"<p>{TextOf(post)}</p>",
            publish_unix = TimeOf(post).ToUnixTimeSeconds(),
            updated_unix = TimeOf(post).ToUnixTimeSeconds(),
            expires_unix = false,
        };

    private Task CheckTokenAsync(HttpContext context)
    {
        if (Admits(context.Request))
        {
            return ReplyAsync(context.Response, 200, new { meta = new { code = 200, text = false } });
        }

        var meta = new { code = 400, text = "Invalid or Expired Token Supplied" };
        return ReplyAsync(context.Response, 400, new { meta, data = false });
    }
}
