using System.Globalization;
using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;
using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.Tests.Sources.Contract;

/// <summary>An exclusive <c>max_id</c>, pages of 40 at most with a <c>Link</c> header, and the reset as a date.</summary>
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

    protected override void SayLimited(IHeaderDictionary headers, DateTimeOffset until) =>
        (headers["X-RateLimit-Remaining"], headers["X-RateLimit-Reset"]) = ("0", until.ToString("O"));

    protected override string List(HttpContext context)
    {
        var page = Posts
            .Where(post => post < Number(context.Request, "max_id", int.MaxValue))
            .Take(Math.Min(40, Number(context.Request, "limit", 20)))
            .ToList();
        context.Response.Headers.Link =
            page.Count == 0
                ? null
                : $"<{Site.Url(Path)}?max_id={page[^1]}>; rel=\"next\", <{Site.Url(Path)}?min_id={page[0]}>; rel=\"prev\"";
        return Json(
            page.Select(post => new
            {
                id = $"{post}",
                created_at = Iso(post),
                content = $"<p>{TextOf(post)}</p>",
                account = new { acct = "wren" },
            })
        );
    }
}

/// <summary>An inclusive <c>max_id</c>, short pages, and the reset in Unix seconds.</summary>
internal sealed class TwitterStandIn(bool xml) : StandInNetwork
{
    protected override string Path => $"/api/statuses/home_timeline.{Format}";

    private string Format => xml ? "xml" : "json";

    protected override SourceSettings Prepare() =>
        new()
        {
            Type = "twitter",
            Url = Site.Url("/api/"),
            Format = Format,
            Token = Token,
        };

    protected override void SayLimited(IHeaderDictionary headers, DateTimeOffset until) =>
        (headers["x-rate-limit-remaining"], headers["x-rate-limit-reset"]) = ("0", $"{until.ToUnixTimeSeconds()}");

    protected override string List(HttpContext context)
    {
        var page = Posts
            .Where(post => post <= Number(context.Request, "max_id", int.MaxValue))
            .Take(Number(context.Request, "count", 20) - 13)
            .Select(post => new
            {
                id = post,
                created_at = StatusTime.Format(TimeOf(post)),
                text = TextOf(post),
            });
        return xml
            ? $"<statuses type=\"array\">{string.Concat(page.Select(post => $"<status><id>{post.id}</id><created_at>{post.created_at}</created_at><text>{post.text}</text></status>"))}</statuses>"
            : Json(page);
    }
}

/// <summary>Paged by an id of its own, which is not the post's.</summary>
internal sealed class AppNetStandIn(bool pnut) : StandInNetwork
{
    public HashSet<int> Deleted { get; } = [];

    protected override string Path => pnut ? "/v1/posts/streams/me" : "/stream/0/posts/stream";

    protected override SourceSettings Prepare() =>
        new()
        {
            Type = pnut ? "pnut" : "appnet",
            Url = Site.Url(pnut ? "/v1/" : "/stream/0/"),
            Token = Token,
        };

    protected override string List(HttpContext context)
    {
        var rest = Posts.Where(post => post * 7 < Number(context.Request, "before_id", int.MaxValue)).ToList();
        var page = rest.Take(Number(context.Request, "count", 20)).ToList();
        var data = page.Select(post => new
        {
            id = $"{post}",
            pagination_id = $"{post * 7}",
            created_at = Iso(post),
            is_deleted = Deleted.Contains(post),
            text = pnut || Deleted.Contains(post) ? null : TextOf(post),
            content = !pnut || Deleted.Contains(post) ? null : new { text = TextOf(post) },
        });
        return Json(
            new
            {
                meta = new
                {
                    code = 200,
                    more = rest.Count > page.Count,
                    min_id = $"{page.LastOrDefault() * 7}",
                },
                data,
            }
        );
    }
}

/// <summary>An inclusive <c>until</c>. A dead token is taken for none, except by the route that checks it.</summary>
internal sealed class TenCenturiesStandIn : StandInNetwork
{
    protected override string Path => "/api/posts/home";

    protected override SourceSettings Prepare()
    {
        Site.Serve("/api/auth/status", context =>
            Admits(context.Request)
                ? ReplyAsync(context.Response, 200, new { meta = new { code = 200, text = false } })
                : ReplyAsync(
                    context.Response,
                    400,
                    new { meta = new { code = 400, text = "Invalid or Expired Token Supplied" }, data = false }
                )
        );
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

    protected override string List(HttpContext context) =>
        Json(
            new
            {
                meta = new { code = 200, text = false },
                data = Posts
                    .Where(post => TimeOf(post).ToUnixTimeSeconds() <= Number(context.Request, "until", int.MaxValue))
                    .Take(Number(context.Request, "count", 100))
                    .Select(post => new
                    {
                        guid = $"guid-{post}",
                        title = false,
                        content = $"<p>{TextOf(post)}</p>",
                        publish_unix = TimeOf(post).ToUnixTimeSeconds(),
                        updated_unix = TimeOf(post).ToUnixTimeSeconds(),
                        expires_unix = false,
                    }),
            }
        );
}

/// <summary>An opaque cursor. An access token ends with 400, and each refresh token works once.</summary>
internal sealed class BlueskyStandIn : StandInNetwork
{
    private int sessions;

    public string Password { get; set; } = "hunter2-app";

    public bool RefreshWorks { get; set; } = true;

    /// <summary>Where its DID document says that the account lives.</summary>
    public string? Pds { get; set; }

    protected override string Path => "/xrpc/app.bsky.feed.getTimeline";

    public override object NewLogin() => new { Password };

    protected override SourceSettings Prepare()
    {
        Task OpenAsync(HttpContext context) =>
            ReplyAsync(
                context.Response,
                200,
                new
                {
                    did = "did:plc:me",
                    accessJwt = Token,
                    refreshJwt = $"hunter2-refresh-{++sessions}",
                    didDoc = new
                    {
                        service = new[] { new { id = "#atproto_pds", serviceEndpoint = Pds ?? Site.Url("") } },
                    },
                }
            );

        Site.Serve("/xrpc/com.atproto.server.createSession", async context =>
            await (
                (await context.Request.ReadFromJsonAsync<JsonElement>()).Text("password") == Password
                    ? OpenAsync(context)
                    : ReplyAsync(
                        context.Response,
                        401,
                        new { error = "AuthenticationRequired", message = "Invalid identifier or password" }
                    )
            )
        );
        Site.Serve("/xrpc/com.atproto.server.refreshSession", context =>
            RefreshWorks
            && context.Request.Method == "POST"
            && context.Request.Headers.Authorization == $"Bearer hunter2-refresh-{sessions}"
                ? OpenAsync(context)
                : RefuseAsync(context)
        );
        return new()
        {
            Type = "bluesky",
            Url = Site.Url("/"),
            Username = "me.example",
            Password = Password,
        };
    }

    protected override Task RefuseAsync(HttpContext context) =>
        ReplyAsync(context.Response, 400, new { error = "ExpiredToken", message = "Token has expired" });

    protected override void SayLimited(IHeaderDictionary headers, DateTimeOffset until) =>
        (headers["RateLimit-Remaining"], headers["RateLimit-Reset"]) = ("0", $"{until.ToUnixTimeSeconds()}");

    protected override string List(HttpContext context)
    {
        var before = context.Request.Query["cursor"] is [{ } cursor]
            ? int.Parse(cursor.Split("::")[1], CultureInfo.InvariantCulture)
            : int.MaxValue;
        var page = Posts.Where(post => post < before).Take(Number(context.Request, "limit", 50)).ToList();
        var feed = page.Select(post => new
        {
            post = new
            {
                uri = $"at://did:plc:wren/app.bsky.feed.post/{post}",
                cid = TextOf(post),
                indexedAt = Iso(post),
                record = new { text = TextOf(post), createdAt = post % 50 == 0 ? "2999-01-01T00:00:00Z" : Iso(post) },
            },
        });
        return Json(new { feed, cursor = page.Count == 0 ? null : $"a+b::{page[^1]}" });
    }
}
