using System.Net;
using BusyBirdNet.Access;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Following;
using BusyBirdNet.Tests.Api;
using BusyBirdNet.Tests.Support;
using Microsoft.AspNetCore.Http.Connections;
using Microsoft.AspNetCore.SignalR;
using Microsoft.AspNetCore.SignalR.Client;

namespace BusyBirdNet.Tests.Following;

public sealed class HubTests : ServerTest, IDisposable
{
    private const string Locked = """  "Password": "correct horse" """;

    private readonly CancellationTokenSource deadline = new(Waiting.Deadline);

    public void Dispose() => deadline.Dispose();

    [Theory]
    [InlineData(HttpTransportType.WebSockets)]
    [InlineData(HttpTransportType.LongPolling)]
    public async Task The_real_client_gets_counts_and_chosen_arrivals_and_catches_up_after_a_restart(
        HttpTransportType transport
    )
    {
        await Api.PutAsync("api/timelines/other");
        await Api.AddManyAsync(1, _ => 1, "old");
        string cursor;
        await using (var client = await ConnectAsync(null, transport))
        {
            var updates = Watch(client, ["home"], null);
            Assert.Equal(1, (await NextAsync(updates)).Counts["home"]["total"]);
            await Api.AddManyAsync(2, _ => 1, timeline: "other");
            await Api.AddManyAsync(2, i => i);
            var update = await NextAsync(updates);
            var arrival = Assert.Single(update.Arrivals);
            var counts = Assert.Single(update.Counts).Value;
            Assert.Equal(("home", "s1", 3), (arrival.Timeline, arrival.Status.Text("id"), counts["total"]));

            await Api.PostAsync("timelines/home/ack.json");
            update = await NextAsync(updates);
            Assert.Equal((0, 0), (update.Arrivals.Count, update.Counts["home"]["total"]));
            cursor = update.Cursor;
        }

        await Api.AddManyAsync(250, _ => 2, "missed");
        await Server.RestartAsync();
        await using var again = await ConnectAsync(null, transport);
        var later = Watch(again, ["home"], cursor);
        var ids = new List<string?>();
        while (ids.Count < 250)
        {
            ids.AddRange((await NextAsync(later)).Arrivals.Select(arrival => arrival.Status.Text("id")));
        }

        Assert.Equal(Enumerable.Range(0, 250).Select(i => $"missed{i}"), ids);
    }

    [Fact]
    public async Task It_needs_a_token_shows_a_limited_one_its_own_timelines_and_ends_when_that_is_revoked()
    {
        await Api.PutAsync("api/timelines/secret");
        await Server.RestartAsync(Locked);
        var withoutToken = await Assert.ThrowsAsync<HttpRequestException>(() => ConnectAsync(null));
        Assert.Equal(HttpStatusCode.Unauthorized, withoutToken.StatusCode);

        await using var client = await ConnectAsync(Server.NewToken(Scope.Read, "home"));
        var closed = new TaskCompletionSource();
        client.Closed += _ => Task.FromResult(closed.TrySetResult());
        Assert.Equal(["home"], (await NextAsync(Watch(client, null, null))).Counts.Keys);

        var outOfReach = await Assert.ThrowsAsync<HubException>(() => NextAsync(Watch(client, ["secret"], null)));
        Assert.Contains("There is no timeline named 'secret'.", outOfReach.Message);

        Server.Get<Tokens>().Revoke(Server.Get<Tokens>().All[0].Id);
        await closed.Task.WaitAsync(deadline.Token);
    }

    private static async Task<HubUpdate> NextAsync(IAsyncEnumerator<HubUpdate> updates)
    {
        if (!await updates.MoveNextAsync())
        {
            throw new EndOfStreamException();
        }

        return updates.Current;
    }

    private IAsyncEnumerator<HubUpdate> Watch(HubConnection client, string[]? timelines, string? cursor) =>
        client.StreamAsync<HubUpdate>("Watch", timelines, 1, cursor, deadline.Token).GetAsyncEnumerator();

    private async Task<HubConnection> ConnectAsync(
        string? token,
        HttpTransportType transport = HttpTransportType.WebSockets
    )
    {
        var client = new HubConnectionBuilder()
            .WithUrl(new Uri(Server.Address, "hub"), transport, http =>
                http.AccessTokenProvider = () => Task.FromResult(token)
            )
            .Build();
        await client.StartAsync(deadline.Token);
        return client;
    }
}
