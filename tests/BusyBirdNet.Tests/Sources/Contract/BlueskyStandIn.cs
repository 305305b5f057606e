using System.Globalization;
using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;
using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.Tests.Sources.Contract;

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
        Site.Serve("/xrpc/com.atproto.server.createSession", CreateSessionAsync);
        Site.Serve("/xrpc/com.atproto.server.refreshSession", RefreshSessionAsync);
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

    protected override void SayLimited(IHeaderDictionary headers, DateTimeOffset until)
    {
        headers["RateLimit-Remaining"] = "0";
        headers["RateLimit-Reset"] = $"{until.ToUnixTimeSeconds()}";
    }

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

    private async Task CreateSessionAsync(HttpContext context)
    {
        var login = await context.Request.ReadFromJsonAsync<JsonElement>();
        if (login.Text("password") == Password)
        {
            await OpenSessionAsync(context);
            return;
        }

        var refusal = new { error = "AuthenticationRequired", message = "Invalid identifier or password" };
        await ReplyAsync(context.Response, 401, refusal);
    }

    private Task RefreshSessionAsync(HttpContext context)
    {
        var hasLatestToken = context.Request.Headers.Authorization == $"Bearer hunter2-refresh-{sessions}";
        var isValid = RefreshWorks && context.Request.Method == "POST" && hasLatestToken;
        return isValid ? OpenSessionAsync(context) : RefuseAsync(context);
    }

    private Task OpenSessionAsync(HttpContext context)
    {
        sessions++;
        var pds = new { id = "#atproto_pds", serviceEndpoint = Pds ?? Site.Url("") };
        var session = new
        {
            did = "did:plc:me",
            accessJwt = Token,
            refreshJwt = $"hunter2-refresh-{sessions}",
            didDoc = new { service = new[] { pds } },
        };
        return ReplyAsync(context.Response, 200, session);
    }
}
