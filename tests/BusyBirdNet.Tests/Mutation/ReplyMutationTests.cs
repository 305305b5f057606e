using System.Text;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Files;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Polling;
using BusyBirdNet.Tests.Sources;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Tests.Mutation;

/// <summary>
/// Each network's reader against a site that answers with a mutated reply. The poller is left out, as it turns every
/// fault into the source's health. These types take no address from a reply's body.
/// </summary>
public class ReplyMutationTests : PollingTest
{
    [Theory]
    [InlineData("mastodon", "/", "api/v1/timelines/home", ReplySamples.Mastodon)]
    [InlineData("bluesky", "/", "xrpc/app.bsky.feed.getAuthorFeed", ReplySamples.Bluesky)]
    [InlineData("twitter", "/api/", "statuses/home_timeline.json", ReplySamples.Twitter)]
    [InlineData("twitter", "/api/", "statuses/home_timeline.xml", ReplySamples.TwitterXml)]
    [InlineData("appnet", "/stream/0/", "posts/stream", ReplySamples.AppNet)]
    [InlineData("pnut", "/v1/", "posts/streams/me", ReplySamples.Pnut)]
    [InlineData("10centuries", "/", "api/posts/global", ReplySamples.TenCenturies)]
    [InlineData("twtxt-registry", "/api/", "plain/tweets", DocumentSamples.Registry)]
    [InlineData("busybird", "/timelines/home", "/statuses.json", ReplySamples.BusyBird)]
    public Task Replies(string type, string root, string path, string sample)
    {
        var given = new SourceSettings
        {
            Type = type,
            Url = Site.Url(root),
            Format = path.EndsWith("xml", StringComparison.Ordinal) ? "xml" : null,
        };
        var settings = (
            type switch
            {
                "bluesky" => given with { Stream = "user", User = "wren.example" },
                "10centuries" => given with { Stream = "global" },
                _ => given with { Token = "t" },
            }
        ).Checked();
        return new Trial(40, sample).RunAsync(async reply =>
        {
            // The polls around it give it a place to go on from, and go on from the place that it leaves.
            var poll = new ShownPoll(
                settings,
                new PollHttpSession(Services.GetRequiredService<Fetcher>(), settings, [], Clock),
                Clock
            )
            {
                IdScope = "scope",
                SourceId = "source",
            };
            var whole = Encoding.UTF8.GetBytes(sample);
            var taken = false;
            foreach (var body in reply.Length % 2 == 0 ? [reply, whole] : (byte[][])[whole, reply])
            {
                Site.Serve(root + path, body);
                await Services
                    .GetRequiredService<SourceTypeDetector>()
                    .ReadAsync(poll, TestContext.Current.CancellationToken);
                (taken, poll.HasShown) = (body == reply ? poll.HasShown : taken, false);
            }

            return taken;
        });
    }

    private sealed class ShownPoll(SourceSettings settings, PollHttpSession web, TimeProvider clock)
        : Poll(settings, web, [], clock)
    {
        private readonly HashSet<string> listed = [];

        public bool HasShown { get; set; }

        public override bool WasListed(string key) => listed.Contains(key);

        public override Task<int> StoreAsync(Listing listing, CancellationToken cancellation)
        {
            HasShown |= listing.Statuses.Present().ShowAll();
            return Task.FromResult(listing.Statuses.Count(status => listed.Add(status.Id)));
        }
    }
}
