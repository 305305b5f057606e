using System.Text.Json;
using System.Text.Json.Nodes;
using BusyBirdNet.Cards;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.AppNet;
using BusyBirdNet.Sources.Bluesky;
using BusyBirdNet.Sources.Mastodon;
using BusyBirdNet.Sources.Twitter;
using static BusyBirdNet.Tests.Sources.Networks.Shapes;

namespace BusyBirdNet.Tests.Sources.Networks;

/// <summary>Real servers' replies, as other projects recorded them.</summary>
public class RecordedReplyTests
{
    private static readonly Timeline Timeline = new(1, "home", new TimelineSettings(), false);

    // An index of requests, and records that are not posts as a feed shows them.
    private static readonly string[] NoReplies =
    [
        "_responses.json",
        "did_doc.json",
        "like_record.json",
        "post_record.json",
    ];

    public static TheoryData<string> Networks => ["appnet", "pnut", "bluesky", "mastodon", "twitter", "gnusocial"];

    [Theory]
    [MemberData(nameof(Networks))]
    public void Every_post_maps_with_its_entities_on_their_words(string network)
    {
        Assert.All(Files(network), file =>
        {
            var listed = List(network, Read(file));
            Assert.NotEmpty(listed);
            Assert.Equal(listed.Count, listed.DistinctBy(status => status.Id).Count());
            Assert.All(listed.Built(), AssertMapped);
        });
    }

    [Fact]
    public void Twitters_xml_gives_the_statuses_that_its_json_does()
    {
        var xmlFiles = Files("twitter").Where(file => file.EndsWith(".xml", StringComparison.Ordinal));

        Assert.All(xmlFiles, file =>
        {
            var xml = TweetsById(file);
            var json = TweetsById(Path.ChangeExtension(file, "json"));
            Assert.Equal(json, xml);
        });
    }

    [Theory]
    [MemberData(nameof(Networks))]
    public void A_field_of_another_type_loses_that_field_alone(string network)
    {
        string[] otherTypes = ["null", "false", "-7", "\"x\"", "[null,{}]", "{}"];
        var random = new Random(5);
        var smallFiles = Files(network).Where(file => new FileInfo(file).Length < 20_000);
        foreach (var file in smallFiles)
        {
            var reply = JsonSerializer.SerializeToNode(Read(file))!;
            var places = Members(reply)
                .Where(place => place.Owner.Parent is not null && !DecidesListing(place.Name))
                .ToList();
            var count = List(network, Read(file)).Count;
            var chosen = places.OrderBy(_ => random.Next()).Take(40);
            foreach (var (owner, name) in chosen)
            {
                var kept = owner[name];
                owner[name] = JsonNode.Parse(otherTypes[random.Next(otherTypes.Length)]);
                var listed = List(network, JsonSerializer.SerializeToElement(reply));
                Assert.Equal(count, listed.Count(status => status.Build().Text("id") is not null));
                owner[name] = kept;
            }
        }
    }

    /// <summary>Whether a field names a post or says if it is listed at all.</summary>
    private static bool DecidesListing(string name) =>
        name is "id" or "id_str" or "uri" or "post" or "machine_only" || name.Contains("delete");

    private static Dictionary<string, string> TweetsById(string file)
    {
        var tweets = List("twitter", Read(file)).Built();
        return tweets.ToDictionary(
            status => status.Text("id")!,
            status => status.At("created_at", "text", "user.screen_name", "in_reply_to_status_id")
        );
    }

    private static void AssertMapped(JsonElement status)
    {
        var complete = StatusDraft.Read(status, 1, Timeline.Zone).Complete("home", DateTimeOffset.UnixEpoch);
        Assert.Contains("bb-status-text", CardRenderer.Preview(complete, Timeline));

        JsonElement[] parts = [status, status.Field("retweeted_status"), status.Field("quoted_status")];
        Assert.All(parts.Where(part => !part.IsAbsent()), AssertPartMapped);
    }

    private static void AssertPartMapped(JsonElement part)
    {
        Assert.NotNull(part.Text("created_at"));
        Assert.NotNull(part.Field("busybird").Field("original").Text("id"));

        var tags = part.Covered("hashtags").Zip(part.Field("entities").Items("hashtags"));
        Assert.All(tags, tag => AssertNames(tag.First, tag.Second.Text("text")));

        var users = part.Covered("user_mentions").Zip(part.Field("entities").Items("user_mentions"));
        Assert.All(users, user => AssertNames(user.First, user.Second.Text("screen_name")));
    }

    // An entity without a place covers nothing, and one in a cut text covers only the ellipsis.
    private static void AssertNames(string covered, string? name) =>
        Assert.True(
            covered is "" or [.., '…'] || name!.StartsWith(covered[1..], StringComparison.OrdinalIgnoreCase),
            $"{name} lies on {covered}"
        );

    private static IEnumerable<(JsonObject Owner, string Name)> Members(JsonNode? node) =>
        node switch
        {
            JsonObject owner => owner.SelectMany(member => Members(member.Value).Prepend((owner, member.Key))),
            JsonArray items => items.SelectMany(Members),
            _ => [],
        };

    private static List<string> Files(string network)
    {
        var folder = Environment.GetEnvironmentVariable("BUSYBIRD_CORPUS");
        Assert.SkipWhen(string.IsNullOrEmpty(folder), "BUSYBIRD_CORPUS does not name a folder of recorded replies.");
        var files = Directory
            .GetDirectories(folder, $"{network}-*")
            .SelectMany(Directory.GetFiles)
            .Where(file => !NoReplies.Contains(Path.GetFileName(file)))
            .Order()
            .ToList();
        Assert.NotEmpty(files);
        return files;
    }

    private static JsonElement Read(string file) =>
        file.EndsWith(".xml", StringComparison.Ordinal)
            ? TwitterXml.ToJson(File.ReadAllBytes(file), 64)
            : JsonElement.Parse(File.ReadAllBytes(file));

    private static IReadOnlyList<ListedStatus> List(string network, JsonElement reply)
    {
        // Some are the replies about one post.
        string[] envelopes = ["data", "feed", "posts", "thread"];
        var body = envelopes.Select(name => reply.Field(name)).FirstOrDefault(field => !field.IsAbsent(), reply);
        var posts = body.ValueKind == JsonValueKind.Array ? body : JsonSerializer.SerializeToElement(new[] { body });
        return network switch
        {
            "appnet" or "pnut" => new AppNetMapper(Server, Origin(network)).List(posts.EnumerateArray()),
            "bluesky" => new BlueskyMapper(Origin(network), loggedIn: true).List(posts.EnumerateArray()),
            "mastodon" => new MastodonMapper(Server, Origin(network)).List(posts),
            _ => new TweetMapper(Server, Origin("twitter")).List(reply),
        };
    }
}
