using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Stories;
using BusyBirdNet.Dashboard.Reading;
using BusyBirdNet.Tests.Storage;

namespace BusyBirdNet.Tests.Core.Stories;

public sealed class SameNewsTests : IDisposable
{
    private const string Quake = "Strong earthquake hits northern Japan, tsunami warning issued";
    private const string QuakeOpening =
        "A strong earthquake struck off the coast of northern Japan , and officials issued a tsunami warning.";
    private const string Retold = "Tsunami warning after earthquake off northern Japan";
    private const string RetoldOpening =
        "Officials in Japan told people to leave the northern coast after an earthquake set off a tsunami warning.";

    private readonly OpenStore store = new();

    private SameNews SameNews => store.Get<SameNews>();

    public void Dispose() => store.Dispose();

    [Theory]
    [InlineData(Quake, Retold, true)]
    [InlineData(Quake, Quake + " | Harbour News", true)]
    [InlineData("Scientists find water ice in lunar crater", "Researchers find water ice inside lunar crater", true)]
    [InlineData("北海道で強い地震、津波警報を発表", "北海道で強い地震 気象庁が津波警報", true)]
    [InlineData("Harbour Talk episode 12: boats and tides", "Harbour Talk episode 13: boats and tides", false)]
    [InlineData("Harbour Talk on boats and tides, part two", "Harbour Talk on boats and tides", false)]
    [InlineData("Tidewatch server 2.4.1 released today", "Tidewatch server 2.4.2 released today", false)]
    [InlineData("Tidewatch server 2.4 beta released today", "Tidewatch server 2.4 released today", false)]
    [InlineData("Harbour morning briefing for Monday", "Harbour morning briefing for Tuesday", false)]
    [InlineData("Daily harbour news digest, 3 March", "Daily harbour news digest, 4 March", false)]
    [InlineData("Strong earthquake hits northern Japan", "Strong earthquake hits northern Chile", false)]
    [InlineData("Apple unveils thinner iPhone model", "Apple unveils thinner iPad model", false)]
    [InlineData("Harbour ferry fares rise next year", "Harbour ferry fares fall next year", false)]
    [InlineData("Weekly update", "Weekly update", false)]
    public void Close_headlines_with_one_opening_are_the_same_news_unless_they_contradict(string a, string b, bool same)
    {
        const string Opening = "The report that came out this week gives the details, and people reacted quickly.";

        Assert.Equal(same, NewsSimilarity.Of(NewsText.Of(a, Opening), NewsText.Of(b, Opening)) > 0);
    }

    [Fact]
    public void One_headline_over_different_openings_is_not_the_same_news()
    {
        var other = NewsText.Of(Quake, "Ten years on, the village has rebuilt its school, its market and its pier.");

        Assert.Equal(0, NewsSimilarity.Of(NewsText.Of(Quake, QuakeOpening), other));
    }

    [Theory]
    [InlineData("two", 3, "a+b")]
    [InlineData("two", 24, "a b")]
    [InlineData("one", 3, "a b")]
    public async Task Only_another_sites_article_of_the_same_day_is_joined(string site, int hoursLater, string rows)
    {
        await store.AddAsync(
            Article("a", "one", Quake, QuakeOpening),
            Article("b", site, Retold, RetoldOpening, hoursLater)
        );

        Assert.Equal(rows, Rows(StartSession()));
    }

    [Fact]
    public async Task A_story_outlives_a_restart_gains_later_articles_and_keeps_the_posts_that_link_to_any_of_them()
    {
        await store.AddAsync(Article("a", "one", Quake, QuakeOpening), Article("b", "two", Retold, RetoldOpening));
        SameNews.CatchUp(CancellationToken.None);
        await SameNews.SaveAsync();
        store.Restart();
        Assert.Equal(2, store.Get<StoryGroups>().Of(store.Statuses.Find(store.A.Id, "a")!, [store.A.Id]).Count);

        await store.AddAsync(
            Article("c", "three", Quake, RetoldOpening),
            """{"id":"d","text":"Oh no https://two.example/b","user":{"screen_name":"wren"}}"""
        );

        Assert.Equal("a+b+c+d", Rows(StartSession()));
    }

    [Fact]
    public async Task A_list_that_began_before_the_match_keeps_both_cards()
    {
        var early = StartSession();
        await store.AddAsync(Article("a", "one", Quake, QuakeOpening), Article("b", "two", Retold, RetoldOpening));
        SameNews.CatchUp(CancellationToken.None);

        Assert.Equal("a b", Rows(early with { UpTo = store.Statuses.LastSequence }));
    }

    [Fact]
    public async Task A_standing_introduction_does_not_count_as_a_close_opening()
    {
        const string Introduction = "Subscribe to our channel, follow us everywhere and support the show every month.";
        await store.AddAsync(
            Article("a", "one", "Painting an old hull", Introduction),
            Article("b", "one", "Mending wooden boat decks", Introduction),
            Article("c", "two", "Mending wooden boat masts", Introduction)
        );

        Assert.Equal("a b c", Rows(StartSession()));
    }

    private static string Article(string id, string site, string title, string opening, int hoursLater = 0)
    {
        var article = new
        {
            id,
            created_at = 1_700_000_000 + (hoursLater * 3600),
            text = $"{title}\n\n{opening}",
            busybird = new
            {
                title,
                status_permalink = $"https://{site}.example/{id}",
                source = new { id = site },
            },
        };
        return JsonSerializer.Serialize(article);
    }

    private ReadingSession StartSession() =>
        new(ReadingView.Of(store.A).Key, 0, false, false, store.Statuses.LastSequence)
        {
            MatchedUpTo = SameNews.CatchUpIfQuick(),
        };

    /// <summary>Each card as its ids joined by "+".</summary>
    private string Rows(ReadingSession session)
    {
        var list = new ReadingList(store.Statuses, store.Get<StoryGroups>(), store.Get<Search>(), new());
        var cards = list.GetPage(ReadingView.Of(store.A), session).Rows;
        var ids = cards.Select(card => card.Also.Append(card.Entry!).Select(entry => entry.Id).Order());
        return string.Join(' ', ids.Select(story => string.Join('+', story)).Order());
    }
}
