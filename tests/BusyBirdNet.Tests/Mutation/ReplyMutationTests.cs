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
        var withStream = type switch
        {
            "bluesky" => given with { Stream = "user", User = "wren.example" },
            "10centuries" => given with { Stream = "global" },
            _ => given with { Token = "t" },
        };
        var settings = withStream.Checked();

        return new Trial(40, sample).RunAsync(async reply =>
        {
            var session = new PollHttpSession(Services.GetRequiredService<Fetcher>(), settings, [], Clock);
            var poll = new ShownPoll(settings, session, Clock) { IdScope = "scope", SourceId = "source" };
            var whole = Encoding.UTF8.GetBytes(sample);
            var detector = Services.GetRequiredService<SourceTypeDetector>();

            // A poll of the whole sample comes first, to give the mutated one a position to go on from, or second, to
            // go on from the position that the mutated one leaves.
            byte[][] bodies = reply.Length % 2 == 0 ? [reply, whole] : [whole, reply];
            var taken = false;
            foreach (var body in bodies)
            {
                Site.Serve(root + path, body);
                await detector.ReadAsync(poll, TestContext.Current.CancellationToken);
                if (body == reply)
                {
                    taken = poll.HasShown;
                }

                poll.HasShown = false;
            }

            return taken;
        });
    }

    /// <summary>A poll that renders its statuses instead of storing them.</summary>
    private sealed class ShownPoll(SourceSettings settings, PollHttpSession web, TimeProvider clock)
        : Poll(settings, web, [], clock)
    {
        private readonly HashSet<string> listed = [];

        public bool HasShown { get; set; }

        public override bool WasListed(string key) => listed.Contains(key);

        public override Task<int> StoreAsync(Listing listing, CancellationToken cancellation)
        {
            HasShown |= listing.Statuses.BuildPresent().ShowAll();
            return Task.FromResult(listing.Statuses.Count(status => listed.Add(status.Id)));
        }
    }
}
