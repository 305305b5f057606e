using System.Text.Json;
using BusyBirdNet.Access;
using BusyBirdNet.Backups;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Reading;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Sending;
using BusyBirdNet.Storage.Files;
using BusyBirdNet.Tests.Support;
using BusyBirdNet.Webhooks;

namespace BusyBirdNet.Tests.Storage;

/// <summary>
/// Each folder of <c>Formats</c> is what that format version left: a data folder after a kill, a backup of it, and what
/// its server answered. They are never changed; a new version adds its own.
/// </summary>
public sealed class FormatTests
{
    private const long FeedsArrivedAt = 1_797_831_046;
    private const string Token = "bb_Ib5dwaCFB0kPRjpWMUMggB6PnlIlkHTd9MtSTcmK2Fa";
    private const string Settings =
        """ "Timelines": [ { "Name": "home" } ], "Defaults": { "TimeZone": "UTC" }, "Twtxt": { "Nick": "wren", "Url": "https://example.org/twtxt.txt" } """;

    public static MatrixTheoryData<int, bool> Cases => new(Enumerable.Range(1, Database.FormatVersion), [false, true]);

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task What_a_format_version_stored_opens_whole(int version, bool fromBackup)
    {
        await using var server = await StartAsync(version, fromBackup);
        var api = server.Api;
        var sender = server.NewToken(Scope.Send);
        var replies = JsonElement.Parse(await File.ReadAllBytesAsync(FormatFixture.RepliesPath(version)));
        foreach (var reply in replies.EnumerateObject())
        {
            api.WithToken(reply.Name.StartsWith("api/sends", StringComparison.Ordinal) ? sender : Token);
            AssertHolds(reply.Value, (await api.GetAsync(reply.Name)).Ok.Json, reply.Name);
        }

        var timelines = server.Get<TimelineCatalog>();
        var store = server.Get<IStatusStore>();
        var home = timelines.Find("home")!;
        var social = timelines.Find("social")!;
        Assert.NotNull(server.Get<OwnerPassword>().LogIn("correct horse"));
        var mastodon = Assert.Single(server.Get<SourceCatalog>().All, source => source.TimelineId == social.Id);
        Assert.Equal("source-secret", mastodon.Settings.Token);
        Assert.Equal(3, (await api.WithToken(Token).IdsAsync($"source={mastodon.Id}", "social")).Length);
        Assert.Equal("hook-secret", server.Get<WebhookCatalog>().Find(home.Id)!.Settings.Token);
        Assert.Equal("swift", Assert.Single(server.Get<SavedViews>().All).Query);
        Assert.True(server.Get<ViewPreferences>().StartSession(ReadingView.Of(social)).OldestFirst);
        Assert.EndsWith("\tPosted once.\n", (await api.GetAsync("twtxt.txt")).Text, StringComparison.Ordinal);

        var name = new PostName(Status: "mastodon:127.0.0.1:5401:101");
        var likedPost = server.Get<Targets>().Find(name, new Permit(timelines.All, IsLimited: false));
        Assert.True(server.Get<Reactions>().OfferFor(likedPost).Liked);
        Assert.Equal("rule 'swifts' +2", Ruling.Explain(store.Find(home.Id, "plain")!));
        Assert.True(store.Knows(home.Id, "deleted"));

        // A trimmed id stays away, and a new one is ruled on.
        Assert.Equal(0, await api.AddAsync("""{"id":"n0"}""", "鳥 news"));
        Assert.Equal(1, await api.AddAsync("""{"id":"new","text":"Another swift."}"""));
        Assert.Equal(["new", "plain"], await api.IdsAsync("q=swift&min_level=2"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Format_2_keeps_what_no_reply_shows(bool fromBackup)
    {
        await using var server = await StartAsync(version: 2, fromBackup);
        var feeds = server.Get<TimelineCatalog>().Find("feeds")!;
        var entries = server.Get<IStatusStore>().List(new StatusQuery(feeds.Id) { ByDate = true }, int.MaxValue);
        var harbour = server.Get<SourceCatalog>().All.Single(source => source.Title == "Harbour News");

        // The two feeds have three items each, and the workshop's are the older.
        Assert.Equal([true, true, false, false, false, false], entries.Select(entry => entry.IsOpened));
        Assert.Equal([false, true, false, false, true, true], entries.Select(entry => entry.IsAcked));
        Assert.Equal(
            [false, false, false, false, true, true],
            entries.Select(entry => entry.Traits.HasFlag(StatusTraits.AckedInBulk))
        );
        Assert.All(entries, entry => Assert.True(entry.IsTitled));
        Assert.All(entries, entry => Assert.Equal(FeedsArrivedAt, entry.ArrivedAt));
        Assert.Equal(
            new SourceTotals(Stored: 3, Unacked: 2, Opened: 2),
            server.Get<ISourceCounts>().Totals(feeds.Id)[SourceHash.Of(harbour.Id)]
        );
    }

    private static Task<TestServer> StartAsync(int version, bool fromBackup)
    {
        void Prepare(string folder)
        {
            if (fromBackup)
            {
                BackupArchive.Restore(FormatFixture.BackupPath(version), folder);
            }
            else
            {
                FormatFixture.CopyData(version, folder);
            }
        }

        return TestServer.StartAsync(Settings, prepare: Prepare);
    }

    // A later release may add keys to a reply.
    private static void AssertHolds(JsonElement expected, JsonElement actual, string place)
    {
        if (expected.ValueKind == JsonValueKind.Object)
        {
            foreach (var member in expected.EnumerateObject())
            {
                AssertHolds(member.Value, actual.Field(member.Name), $"{place}.{member.Name}");
            }
        }
        else if (expected.ValueKind == JsonValueKind.Array)
        {
            Assert.Equal((place, expected.GetArrayLength()), (place, actual.GetArrayLength()));
            foreach (var (index, item) in expected.EnumerateArray().Index())
            {
                AssertHolds(item, actual[index], $"{place}[{index}]");
            }
        }
        else
        {
            Assert.Equal((place, expected.ValueKind, $"{expected}"), (place, actual.ValueKind, $"{actual}"));
        }
    }
}
