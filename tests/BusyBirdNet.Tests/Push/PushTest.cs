using System.Net.Http.Json;
using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Push;
using BusyBirdNet.Tests.Sources;
using BusyBirdNet.Tests.Support;
using Microsoft.Extensions.Time.Testing;

namespace BusyBirdNet.Tests.Push;

/// <summary>A server on a fake clock, and a phone with a subscription at a push service on loopback.</summary>
public abstract class PushTest : IAsyncLifetime
{
    // The time limit of a request runs on the fake clock too.
    private const string Settings = """ "Outbound": { "AllowPrivate": ["127.0.0.1"], "Timeout": "1h" } """;

    internal TestServer Server { get; private set; } = null!;

    internal StandInSite Site { get; private set; } = null!;

    internal StandInPushService Phone { get; private set; } = null!;

    internal ApiClient Api => Server.Api;

    internal PushDevices Devices => Server.Get<PushDevices>();

    protected FakeTimeProvider Clock { get; } = new(new DateTimeOffset(2031, 1, 15, 14, 0, 0, TimeSpan.Zero));

    public async ValueTask InitializeAsync()
    {
        Site = await StandInSite.StartAsync();
        Phone = new StandInPushService(Site);
        Server = await TestServer.StartAsync();
        await RestartAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await Server.DisposeAsync();
        await Site.DisposeAsync();
        Phone.Dispose();
        GC.SuppressFinalize(this);
    }

    protected Task RestartAsync(string settings = Settings) => Server.RestartAsync(settings, clock: Clock);

    /// <summary>Sends what the page does, and gives the device's id.</summary>
    /// <param name="views">The levels by view, as JSON. The first timeline, "home", has the key 1.</param>
    protected async Task<string> SubscribeAsync(string views = """{"1":2}""", string timeZone = "UTC")
    {
        var body = new
        {
            subscription = Phone.Subscription,
            views = JsonElement.Parse(views),
            timeZone,
        };
        var reply = await CallAsync("save", body);
        return reply.Ok.Json.GetProperty("id").GetString()!;
    }

    internal Task<Reply> CallAsync(string route, object body) =>
        PostJsonAsync($"ui/{Server.Get<IStatusStore>().Identity}/push/{route}", body);

    internal Task<Reply> PostJsonAsync(string path, object body) =>
        Api.SendAsync(new HttpRequestMessage(HttpMethod.Post, path) { Content = JsonContent.Create(body) });

    protected Task AddAsync(string id, int level = 2, string timeline = "home")
    {
        var status = new
        {
            id,
            text = id,
            busybird = new { level },
        };
        return Api.AddAsync(JsonSerializer.Serialize(status), timeline);
    }

    /// <summary>Lets the clock run until the condition holds.</summary>
    protected Task RunUntilAsync(Func<bool> holds, int secondsPerStep = 5) =>
        Waiting.UntilAsync(() =>
        {
            if (holds())
            {
                return true;
            }

            Clock.Advance(TimeSpan.FromSeconds(secondsPerStep));
            return false;
        });

    /// <summary>Waits for as many notifications as are given, which must have these texts and be dealt with.</summary>
    protected async Task PhoneShowsAsync(params string[] bodies)
    {
        await RunUntilAsync(() => Phone.Accepted.Count >= bodies.Length);
        Assert.Equal(bodies, Phone.Accepted.Select(message => message["body"]));
        var lastSequence = Server.Get<IStatusStore>().LastSequence;
        await Waiting.UntilAsync(() => Devices.All.Any(device => device.SentUpTo == lastSequence));
    }
}
