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
    public void Every_post_maps_with_its_entities_on_their_words(string network) => Assert.All(Files(network), file =>
        {
            var listed = List(network, Read(file));
            Assert.NotEmpty(listed);
            Assert.Equal(listed.Count, listed.DistinctBy(status => status.Id).Count());
            Assert.All(listed.Built(), status =>
            {
                Assert.Contains(
                    "bb-status-text",
                    CardRenderer.Preview(
                        StatusDraft.Read(status, 1, Timeline.Zone).Complete("home", DateTimeOffset.UnixEpoch),
                        Timeline
                    )
                );
                Assert.All(
                    new[] { status, status.Field("retweeted_status"), status.Field("quoted_status") }.Where(shown =>
                        !shown.IsAbsent()
                    ),
                    shown =>
                    {
                        Assert.NotNull(shown.Text("created_at"));
                        Assert.NotNull(shown.Field("busybird").Field("original").Text("id"));
                        Assert.All(shown.Covered("hashtags").Zip(shown.Field("entities").Items("hashtags")), tag =>
                            AssertNames(tag.First, tag.Second.Text("text"))
                        );
                        Assert.All(
                            shown.Covered("user_mentions").Zip(shown.Field("entities").Items("user_mentions")),
                            user => AssertNames(user.First, user.Second.Text("screen_name"))
                        );
                    }
                );
            });
        });

    [Fact]
    public void Twitters_xml_gives_the_statuses_that_its_json_does() =>
        Assert.All(Files("twitter").Where(file => file.EndsWith(".xml", StringComparison.Ordinal)), file =>
        {
            static Dictionary<string, string> Facts(string file) =>
                List("twitter", Read(file))
                    .Built()
                    .ToDictionary(
                        status => status.Text("id")!,
                        status => status.At("created_at", "text", "user.screen_name", "in_reply_to_status_id")
                    );

            var (xml, json) = (Facts(file), Facts(Path.ChangeExtension(file, "json")));
            Assert.Equal(json, xml);
        });

    [Theory]
    [MemberData(nameof(Networks))]
    public void A_field_of_another_type_loses_that_field_alone(string network)
    {
        string[] strangers = ["null", "false", "-7", "\"x\"", "[null,{}]", "{}"];
        var random = new Random(5);
        foreach (var file in Files(network).Where(file => new FileInfo(file).Length < 20_000))
        {
            var reply = JsonSerializer.SerializeToNode(Read(file))!;
            var places = Members(reply)
                .Where(place =>
                    place.Owner.Parent is not null
                    && place.Name is not ("id" or "id_str" or "uri" or "post")
                    && !place.Name.Contains("delete")
                    && place.Name != "machine_only"
                )
                .ToList();
            var count = List(network, Read(file)).Count;
            foreach (var (owner, name) in places.OrderBy(_ => random.Next()).Take(40))
            {
                var kept = owner[name];
                owner[name] = JsonNode.Parse(strangers[random.Next(strangers.Length)]);
                Assert.Equal(
                    count,
                    List(network, JsonSerializer.SerializeToElement(reply))
                        .Select(status => status.Build().Text("id"))
                        .Count(id => id is not null)
                );
                owner[name] = kept;
            }
        }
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
        var body = ((string[])["data", "feed", "posts", "thread"])
            .Select(name => reply.Field(name))
            .FirstOrDefault(field => !field.IsAbsent(), reply);
        var posts = body.ValueKind == JsonValueKind.Array ? body : JsonSerializer.SerializeToElement(new[] { body });
        return network switch
        {
            "appnet" or "pnut" => new AppNetStatuses(Server, Origin(network)).List(posts.EnumerateArray()),
            "bluesky" => new BlueskyStatuses(Origin(network), loggedIn: true).List(posts.EnumerateArray()),
            "mastodon" => new MastodonStatuses(Server, Origin(network)).List(posts),
            _ => new Tweets(Server, Origin("twitter")).List(reply),
        };
    }
}
