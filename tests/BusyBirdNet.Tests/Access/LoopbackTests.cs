using System.Net;
using System.Net.WebSockets;
using BusyBirdNet.Access;
using BusyBirdNet.Tests.Api;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Access;

/// <summary>With no password: this machine's scripts and our own pages, and nobody else.</summary>
public sealed class LoopbackTests : ServerTest
{
    [Fact]
    public async Task Other_pages_other_host_names_and_proxies_are_refused_with_the_setting_that_would_allow_them()
    {
        (string Header, string Value, string Setting)[] cases =
        [
            ("Origin", "https://other.example", "AllowedOrigins"),
            ("Origin", $"http://127.0.0.1:{Server.Address.Port + 1}", "AllowedOrigins"),
            ("Origin", "null", "AllowedOrigins"),
            ("Sec-Fetch-Site", "same-site", "AllowedOrigins"),
            ("Host", "localhost.other.example", "AllowedHosts"),
            ("X-Forwarded-For", "203.0.113.9", "PublicUrl"),
            ("X-Forwarded-Proto", "https", "PublicUrl"),
            ("Forwarded", "for=203.0.113.9", "PublicUrl"),
            ("Via", "1.1 proxy", "PublicUrl"),
        ];
        foreach (var (header, value, setting) in cases)
        {
            Api.With(header, value);
            Reply[] replies =
            [
                await Api.PostAsync("timelines/home/statuses.json", "{}"),
                await Api.GetAsync("timelines/home/statuses.json"),
                await Api.PostAsync("_blazor/negotiate"),
            ];
            Assert.All(replies, reply => reply.AssertRefused(HttpStatusCode.Forbidden, setting));
            Api.With(header, null);
        }

        HttpRequestMessage oldRequest = new(HttpMethod.Get, "")
        {
            Version = HttpVersion.Version10,
            Headers = { ConnectionClose = true },
        };
        var overHttp10 = await Api.SendAsync(oldRequest);
        overHttp10.AssertRefused(HttpStatusCode.Forbidden, "proxy");
        Assert.Empty(await Api.IdsAsync());
    }

    [Fact]
    public async Task Our_own_pages_local_names_and_links_from_elsewhere_work()
    {
        foreach (var host in (string[])["localhost", "127.0.0.1", "[::1]"])
        {
            Api.With("Host", $"{host}:{Server.Address.Port}").With("Origin", $"http://{host}:{Server.Address.Port}");
            Assert.Equal(1, await Api.AddAsync("{}"));
        }

        Api.With("Origin", null).With("Sec-Fetch-Site", "cross-site").With("Sec-Fetch-Dest", "document");
        var followedLink = await Api.GetAsync("");
        Assert.Equal(HttpStatusCode.OK, followedLink.Status);
    }

    [Theory]
    [InlineData("https://other.example", HttpStatusCode.Forbidden)]
    [InlineData(null, HttpStatusCode.SwitchingProtocols)]
    public async Task A_WebSocket_opens_from_our_own_origin_only(string? origin, HttpStatusCode expected)
    {
        using var socket = new ClientWebSocket { Options = { CollectHttpResponseDetails = true } };
        socket.Options.SetRequestHeader("Origin", origin ?? Server.Address.GetLeftPart(UriPartial.Authority));
        await Record.ExceptionAsync(() =>
            socket.ConnectAsync(new Uri($"ws://{Server.Address.Authority}/_blazor"), default)
        );
        Assert.Equal(expected, socket.HttpStatusCode);
    }

    [Fact]
    public async Task The_named_settings_do_allow_a_host_and_an_origin()
    {
        await Server.RestartAsync(
            """  "AllowedHosts": ["Reader.home.arpa"], "AllowedOrigins": ["http://localhost:3000/"]"""
        );
        var reply = await Api.With("Host", "reader.home.arpa")
            .With("Origin", "http://localhost:3000")
            .PostAsync("timelines/home/statuses.json", "{}");
        var allowedOrigin = Assert.Single(reply.Message.Headers.GetValues("Access-Control-Allow-Origin"));
        Assert.Equal((1, "http://localhost:3000"), (reply.Count, allowedOrigin));
    }

    [Fact]
    public async Task A_token_that_is_sent_counts_even_though_none_is_needed()
    {
        var readOnly = await Api.WithToken(Server.NewToken(Scope.Read)).PostAsync("timelines/home/ack.json");
        readOnly.AssertRefused(HttpStatusCode.Forbidden, "scope write");

        var stale = await Api.WithToken("bb_stale").GetAsync("api/timelines");
        stale.AssertRefused(HttpStatusCode.Unauthorized, "not known");
    }
}
