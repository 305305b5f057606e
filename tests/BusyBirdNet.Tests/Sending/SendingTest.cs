using System.Net;
using System.Text.Json;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Sending;
using BusyBirdNet.Tests.Api;
using BusyBirdNet.Tests.Sending.StandIns;
using BusyBirdNet.Tests.Support;
using Microsoft.Extensions.Time.Testing;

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

    /// <summary>Each account's outcome as one word, with spaces between them.</summary>
    internal static string Outcomes(Reply reply) => string.Join(' ', reply.Json.Items("results").Select(OutcomeOf));

    internal static JsonElement Result(Reply reply) => Assert.Single(reply.Json.Items("results"));

    internal async Task<StandInApi> NetworkAsync()
    {
        networks.Add(await StandInApi.StartAsync());
        return networks[^1];
    }

    /// <summary>Adds a source and reads it once. Gives its id, which also names its account.</summary>
    internal async Task<string> FollowAsync(object source, string timeline = "home", bool read = true)
    {
        var added = await Api.PostAsync($"api/timelines/{timeline}/sources", JsonSerializer.Serialize(source));
        var id = added.Ok.Json.Text("id")!;
        if (read)
        {
            var refreshed = await Api.PostAsync($"api/sources/{id}/refresh");
            refreshed.EnsureSuccess();
        }

        return id;
    }

    /// <summary>Sends under a new key, unless the request has one.</summary>
    internal Task<Reply> SendAsync(object request)
    {
        var newKey = JsonSerializer.SerializeToElement(new { key = Guid.NewGuid() });
        var body = SettingsJson.Overlay(newKey, JsonSerializer.SerializeToElement(request));
        return Api.PostAsync("api/sends", body.GetRawText());
    }

    internal Task<Reply> SendKeyedPostAsync(string key, string text)
    {
        var post = new
        {
            action = "post",
            key,
            text,
        };
        return SendAsync(post);
    }

    internal Task<Reply> SendReplyToAsync(string status, string text)
    {
        var reply = new
        {
            action = "reply",
            status,
            text,
        };
        return SendAsync(reply);
    }

    internal Task<Reply> SendEditOfAsync(string status, string text)
    {
        var edit = new
        {
            action = "edit",
            status,
            text,
        };
        return SendAsync(edit);
    }

    internal async Task DoAsync(string status, params string[] actions)
    {
        foreach (var action in actions)
        {
            var reply = await SendAsync(new { action, status });
            Assert.Equal("sent", Outcomes(reply.Ok));
        }
    }

    /// <summary>What the check of a request says about the one account.</summary>
    internal async Task<JsonElement> FitAsync(object request)
    {
        var reply = await Api.PostAsync("api/sends/check", JsonSerializer.Serialize(request));
        return reply.Ok.Json.Items("accounts").Single();
    }

    internal async Task<(int? Length, int? Limit)> MeasureAsync(string text, string? warning = null)
    {
        var request = new
        {
            action = "post",
            text,
            warning,
        };
        var fit = await FitAsync(request);
        return (fit.Field("length").WholeNumber(), fit.Field("limit").WholeNumber());
    }

    internal Task<Reply> ReadAsync(string route, string status) =>
        Api.GetAsync($"api/{route}?status={Uri.EscapeDataString(status)}");

    internal async Task<string[]> ThreadAsync(string status)
    {
        var thread = await ReadAsync("thread", status);
        return [.. thread.Ok.Json.Items("statuses").Select(post => post.Text("text")!)];
    }

    internal async Task<string[]> TextsAsync()
    {
        var page = await Api.GetAsync("timelines/home/statuses.json");
        return [.. page.Json.Items("statuses").Select(post => post.Text("text")!)];
    }

    /// <summary>
    /// For every declared action on a post: a refusal is a failure in the network's words, and silence leaves the outcome
    /// unknown, after one request each.
    /// </summary>
    /// <param name="id">The network's id of a post of the account's own.</param>
    /// <param name="hasKeys">Whether the network can tell a repeated post.</param>
    internal async Task AssertRefusalAndSilenceAsync(
        StandInApi network,
        string id,
        Answer refusal,
        string words,
        bool hasKeys
    )
    {
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        await Server.RestartAsync(""" "Outbound": { "Timeout": "2s" } """, clock: clock);
        var account = await WaitForAccountAsync();
        var verbs = account.Items("actions").Select(action => Enum.Parse<Verb>(action.Text()!, ignoreCase: true));
        string[] actions = [.. verbs.Where(verb => verb != Verb.Quote && !verb.ConcernsAuthor()).Select(Verbs.Name)];
        Assert.InRange(actions.Length, 7, 8);

        // The server's time passes only while the network is silent, so the test waits for no real time-out.
        Answer Give(Answer answer)
        {
            if (answer == Answer.Silence)
            {
                Task.Run(() => clock.Advance(TimeSpan.FromSeconds(2)));
            }

            return answer;
        }

        foreach (var answer in (Answer[])[refusal, Answer.Silence])
        {
            var cause = answer == refusal ? $"It said: {words}" : "timed out";
            network.Instead = request => request.IsWrite ? Give(answer) : null;
            var expectedWrites = network.Writes.Count;
            foreach (var action in actions)
            {
                var reply = await SendSampleAsync(action, account, id);
                expectedWrites++;

                reply.AssertRefused(HttpStatusCode.BadGateway, cause);
                var mayDouble = !hasKeys && action is "post" or "reply" or "repost";
                var afterSilence = mayDouble ? "undecided" : "unknown";
                var expectedOutcome = answer == refusal ? "failed" : afterSilence;
                Assert.Equal(
                    (action, expectedOutcome, expectedWrites),
                    (action, Outcomes(reply), network.Writes.Count)
                );
            }

            network.Instead = _ => Give(answer);
            foreach (var route in (string[])["post", "thread"])
            {
                var reply = await Api.GetAsync($"api/{route}?on={account.Text("id")}&id={Uri.EscapeDataString(id)}");
                reply.AssertRefused(HttpStatusCode.BadGateway, cause);
            }
        }
    }

    private static string OutcomeOf(JsonElement result)
    {
        if (result.Field("needsDecision").GetBoolean())
        {
            return "undecided";
        }

        var suffix = result.Field("remembered").GetBoolean() ? "-before" : "";
        return result.Text("outcome") + suffix;
    }

    /// <summary>Returns the first account, once the server has learnt its handle from the network.</summary>
    private async Task<JsonElement> WaitForAccountAsync()
    {
        async Task<JsonElement> ReadAccountAsync() => (await Api.GetAsync("api/accounts")).Json[0];

        await Waiting.ForAsync(true, async () => (await ReadAccountAsync()).Text("handle") is not null);
        return await ReadAccountAsync();
    }

    private Task<Reply> SendSampleAsync(string action, JsonElement account, string id)
    {
        var request = new
        {
            action,
            accounts = account.Field("sources"),
            id = action == "post" ? null : id,
            text = action is "post" or "reply" or "edit" ? "Hello" : null,
            color = action == "pin" ? "red" : null,
        };
        return SendAsync(request);
    }
}
