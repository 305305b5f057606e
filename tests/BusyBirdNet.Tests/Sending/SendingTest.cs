using System.Text.Json;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Api;
using BusyBirdNet.Tests.Sending.StandIns;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Sending;

/// <summary>A server, and stand-ins for the networks that it sends to.</summary>
public abstract class SendingTest : ServerTest
{
    private readonly List<StandInApi> networks = [];

    public override async ValueTask DisposeAsync()
    {
        await base.DisposeAsync();
        foreach (var network in networks)
        {
            await network.DisposeAsync();
        }

        GC.SuppressFinalize(this);
    }

    /// <summary>The one account's result, or each one's, in a word.</summary>
    internal static string Outcomes(Reply reply) => string.Join(' ', reply.Json.Items("results").Select(result =>
        result.Field("needsDecision").GetBoolean() ? "undecided" : result.Text("outcome") + (result.Field("remembered").GetBoolean() ? "-before" : "")));

    internal static JsonElement Result(Reply reply) => Assert.Single(reply.Json.Items("results"));

    internal async Task<StandInApi> NetworkAsync()
    {
        networks.Add(await StandInApi.StartAsync());
        return networks[^1];
    }

    /// <summary>Adds a source and reads it once. Gives its id, which also names its account.</summary>
    internal async Task<string> FollowAsync(object source, string timeline = "home", bool read = true)
    {
        var id = (await Api.PostAsync($"api/timelines/{timeline}/sources", JsonSerializer.Serialize(source))).Ok.Json.Text("id")!;
        _ = read ? (await Api.PostAsync($"api/sources/{id}/refresh")).Ok : null;
        return id;
    }

    /// <summary>Under a new key, unless the request has one.</summary>
    internal Task<Reply> SendAsync(object request) =>
        Api.PostAsync("api/sends", SettingsJson.Overlay(JsonSerializer.SerializeToElement(new { key = Guid.NewGuid() }), JsonSerializer.SerializeToElement(request)).GetRawText());

    internal async Task DoAsync(string status, params string[] actions)
    {
        foreach (var action in actions)
        {
            Assert.Equal("sent", Outcomes((await SendAsync(new { action, status })).Ok));
        }
    }

    internal async Task<JsonElement> FitAsync(object request) => (await Api.PostAsync("api/sends/check", JsonSerializer.Serialize(request))).Ok.Json.Items("accounts").Single();

    internal async Task<(int? Length, int? Limit)> MeasureAsync(string text, string? warning = null) =>
        await FitAsync(new { action = "post", text, warning }) is var fit ? (fit.Field("length").WholeNumber(), fit.Field("limit").WholeNumber()) : default;

    internal Task<Reply> ReadAsync(string route, string status) => Api.GetAsync($"api/{route}?status={Uri.EscapeDataString(status)}");

    internal async Task<string[]> ThreadAsync(string status) => [.. (await ReadAsync("thread", status)).Ok.Json.Items("statuses").Select(post => post.Text("text")!)];

    internal async Task<string[]> TextsAsync() => [.. (await Api.GetAsync("timelines/home/statuses.json")).Json.Items("statuses").Select(post => post.Text("text")!)];

    /// <summary>A refusal is a failure in the network's words, and silence leaves a post unknown, after one request each.</summary>
    internal async Task AssertRefusalAndSilenceAsync(StandInApi network, string route, Answer refusal, string words, string afterSilence)
    {
        await Server.RestartAsync(""" "Outbound": { "Timeout": "2s" } """);
        var before = network.Writes.Count(request => request.Line == route);
        network.On(route, refusal);
        var refused = await SendAsync(new { action = "post", text = "Hello" });
        refused.AssertRefused(System.Net.HttpStatusCode.BadGateway, $"It said: {words}");
        Assert.Equal("failed", Outcomes(refused));

        network.On(route, Answer.Silence);
        var silent = await SendAsync(new { action = "post", text = "Hello" });
        silent.AssertRefused(System.Net.HttpStatusCode.BadGateway, "timed out");
        Assert.Equal((afterSilence, before + 2), (Outcomes(silent), network.Writes.Count(request => request.Line == route)));
    }
}
