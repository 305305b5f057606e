using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using BusyBirdNet.Access;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Api;
using BusyBirdNet.Tests.Support;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.StaticAssets;
using Microsoft.Extensions.Time.Testing;

namespace BusyBirdNet.Tests.Access;

/// <summary>Walks every route that the server has, so that a new one is covered without being listed here.</summary>
public sealed partial class RouteTableTests : ServerTest
{
    private static readonly string[] Feeds =
    [
        .. from method in (string[])["GET", "HEAD"]
        from format in (string[])["atom", "jsonfeed", "twtxt"]
        select $"{method} /timelines/{{name}}/statuses.{format}",
    ];

    private static readonly string[] Robots = ["GET /robots.txt", "HEAD /robots.txt"];

    private static readonly string[] AppPrefixes = ["", "/api/greader.php", "/api/greader.php/api/greader.php"];

    private static readonly string[] AppReads =
    [
        "GET /token",
        "GET /user-info",
        "GET /tag/list",
        "GET /subscription/list",
        "GET /unread-count",
        "GET /stream/items/ids",
        "GET /stream/contents/{**stream}",
        "GET /stream/items/contents",
        "POST /stream/items/contents",
        "GET /{**unknown}",
        "POST /{**unknown}",
    ];

    // Patterns for all that a write token may do beyond reading.
    private static readonly string[] WriteRoutes =
    [
        @"POST /timelines/\{name\}/\w+\.json",
        @"POST /api/timelines/\{name\}/import",
        @"GET /timelines/\{name\}/transfer\.json/?",
        @"POST /timelines/\{name\}/transfer\.json/",
        @"POST (/api/greader\.php)*/reader/api/0/(edit-tag|mark-all-as-read)",
    ];

    [Fact]
    public async Task Every_route_is_closed_to_strangers_but_the_login_the_health_check_and_the_static_files()
    {
        await Server.RestartAsync("""  "Password": "correct horse" """);
        Assert.Contains(Routes(), route => route.Pattern == "/_blazor/negotiate");
        string[] open = ["GET /api/greader.php", "GET /healthz", "GET /login", "POST /login", .. Robots];
        Assert.Equal(open.Order(StringComparer.Ordinal), await OpenRoutesAsync());
    }

    [Fact]
    public async Task A_public_timeline_opens_its_feeds_and_the_registry_its_own_routes_and_nothing_else()
    {
        await Server.RestartAsync(
            """ "Password": "correct horse", "Timelines": [ { "Name": "home", "Public": true } ], "Registry": { "Timeline": "home" } """
        );
        string[] opened =
        [
            "GET /api/greader.php",
            "GET /healthz",
            "GET /login",
            "POST /login",
            .. Robots,
            .. Feeds,
            "GET /api/plain/mentions",
            "GET /api/plain/tags/{tag}",
            "GET /api/plain/tweets",
            "GET /api/plain/users",
            "POST /api/plain/users",
        ];
        Assert.Equal(opened.Order(StringComparer.Ordinal), await OpenRoutesAsync());
    }

    [Fact]
    public async Task A_read_token_changes_nothing_and_a_write_token_manages_nothing()
    {
        Api.WithToken(Server.NewToken(Scope.Read));
        string[] readable =
        [
            "GET /api/timelines/",
            "GET /api/timelines/{name}",
            "GET /api/timelines/{name}/export",
            "GET /openapi.json",
            .. Robots,
            .. Feeds,
            "GET /timelines/{name}/statuses.{format}",
            "HEAD /timelines/{name}/statuses.{format}",
            "GET /timelines/{name}/changes.json",
            "GET /timelines/{name}/updates/unacked_counts.json",
            "GET /updates/unacked_counts.json",
            "GET /timelines/{name}/interest.json",
            "GET /api/today",
            "GET /hub",
            "POST /hub",
            "GET /hub/negotiate",
            "POST /hub/negotiate",
            "GET /api/greader.php",
            .. AppPrefixes.SelectMany(prefix => AppReads.Select(read => read.Replace(" ", $" {prefix}/reader/api/0"))),
        ];
        Assert.Equal(readable.Order(StringComparer.Ordinal), await PermittedRoutesAsync());
        Api.WithToken(Server.NewToken(Scope.Write));
        var writable = (await PermittedRoutesAsync()).Except(readable);
        Assert.All(writable, route => Assert.Matches($"^({string.Join('|', WriteRoutes)})$", route));
        Assert.Equal(1, await Api.AddAsync("{}"));
    }

    [Fact]
    public async Task No_route_tells_a_limited_token_whether_another_timeline_exists()
    {
        // Some replies tell the time.
        await Server.RestartAsync(clock: new FakeTimeProvider(DateTimeOffset.UtcNow));
        var token = Server.NewToken(Scope.Admin, "mine");
        await Api.PutAsync("api/timelines/mine");
        await Api.PutAsync("api/timelines/top%20secret", """{"position":0}""");
        await Api.AddManyAsync(3, timeline: "top%20secret");
        var source = await AddSourceAsync("api/timelines/top%20secret/sources");
        var own = await AddSourceAsync("api/timelines/mine/sources");

        async Task<string> AddSourceAsync(string route)
        {
            var added = await Api.PostAsync(route, $$"""{"url":"{{Server.Address}}feed","paused":true}""");
            return added.Json.Text("id")!;
        }

        async Task<List<string>> ProbeAsync()
        {
            Api.WithToken(token);
            List<Reply> replies =
            [
                await Api.GetAsync("updates/unacked_counts.json?tl_mine=9&tl_top+secret=0"),
                await Api.PutAsync("api/timelines/mine", """{"name":"top secret"}"""),
                await Api.PutAsync("api/timelines/mine", """{"position":5}"""),
                await Api.PutAsync($"api/sources/{own}", """{"timeline":"top secret"}"""),
            ];
            var routes = Routes()
                .Where(route => route.Pattern is not ("/login" or "/hub/negotiate") && !IsAppLogin(route));
            foreach (var (method, pattern) in routes)
            {
                replies.Add(await SendAsync(method, pattern, "top+secret", source));
            }

            Api.WithToken(null);
            return
            [
                .. replies.Select(reply => $"{reply.Message.RequestMessage!.RequestUri} {reply.Status} {reply.Text}"),
            ];
        }

        var whileThere = await ProbeAsync();
        Assert.Equal(3, (await Api.IdsAsync("ack_state=unacked", "top%20secret")).Length);
        Assert.Equal(HttpStatusCode.OK, (await Api.DeleteAsync("api/timelines/top%20secret")).Status);
        Assert.Equal(whileThere, await ProbeAsync());
    }

    [GeneratedRegex(@"\{\**(\w+)[^}]*\}")]
    private static partial Regex Parameter();

    private static bool IsAppLogin((string Method, string Pattern) route) =>
        route.Pattern.EndsWith("/accounts/ClientLogin", StringComparison.Ordinal);

    private static string FillIn(Match parameter, string name, string id) =>
        parameter.Groups[1].Value.ToUpperInvariant() switch
        {
            "NAME" => name,
            "FORMAT" => "json",
            _ => id,
        };

    private List<(string Method, string Pattern)> Routes()
    {
        var routes = new List<(string Method, string Pattern)>();
        var endpoints = Server
            .Get<EndpointDataSource>()
            .Endpoints.OfType<RouteEndpoint>()
            .Where(endpoint => endpoint.Metadata.GetMetadata<StaticAssetDescriptor>() is null);
        foreach (var endpoint in endpoints)
        {
            var methods = endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? ["GET", "POST"];
            var pattern = "/" + endpoint.RoutePattern.RawText!.TrimStart('/');
            routes.AddRange(methods.Select(method => (method, pattern)));
        }

        return routes;
    }

    private Task<Reply> SendAsync(string method, string pattern, string name, string id = "1")
    {
        var path = Parameter().Replace(pattern, parameter => FillIn(parameter, name, id));
        var request = new HttpRequestMessage(new HttpMethod(method), path);
        if (method is "POST" or "PUT")
        {
            request.Content = new StringContent("{}", Encoding.UTF8, "application/json");
        }

        return Api.SendAsync(request);
    }

    private async Task<List<string>> OpenRoutesAsync()
    {
        var open = new List<string>();
        foreach (var (method, pattern) in Routes())
        {
            var reply = await SendAsync(method, pattern, "home");
            var location = reply.Message.Headers.Location?.OriginalString ?? "";
            var leadsToLogin = location.StartsWith("/login?", StringComparison.Ordinal);
            if (reply.Status != HttpStatusCode.Unauthorized && !leadsToLogin)
            {
                open.Add($"{method} {pattern}");
            }
        }

        return [.. open.Order(StringComparer.Ordinal)];
    }

    private async Task<List<string>> PermittedRoutesAsync()
    {
        var permitted = new List<string>();
        var routes = Routes().Where(route => route.Pattern is not ("/login" or "/healthz") && !IsAppLogin(route));
        foreach (var (method, pattern) in routes)
        {
            var reply = await SendAsync(method, pattern, "home");
            if (reply.Status != HttpStatusCode.Forbidden)
            {
                permitted.Add($"{method} {pattern}");
            }
        }

        return [.. permitted.Order(StringComparer.Ordinal)];
    }
}
