using BusyBirdNet.Core.Stories;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Api;
using BusyBirdNet.Tests.Exchange;

namespace BusyBirdNet.Tests.Core.Stories;

/// <summary>
/// Compares every two articles of the corpus's feeds, whatever their dates and even within one feed. The labels are
/// model-labelled: two German technology sites covered the same days, and these are the events that both reported.
/// </summary>
public sealed class SameNewsCorpusTests(ITestOutputHelper output) : ServerTest
{
    private const string FirstSite = "rdf_UTF8";
    private const string SecondSite = "encoding_ISO-8859-1";

    /// <summary>
    /// For each event, a word that is in its headline alone on the first site, and one for the second.
    /// </summary>
    private static readonly (string First, string Second)[] SameEvents =
    [
        ("Raketenstart", "Zhuque"),
        ("faltbares", "faltbares"),
        ("Geheimdienste", "Jedi"),
        ("Seehofer", "Seehofer"),
        ("ThinkPads", "Thinkpads"),
        ("Universaldienst", "Breitbandgesellschaft"),
        ("Xeons", "Intel legt"),
        ("Christie", "Porträt"),
        ("Resolution", "Cambridge"),
        ("Airways", "Airways"),
        ("Fujitsu", "Fujitsu"),
        ("Mi Mix", "Mi Mix"),
    ];

    [Fact]
    public async Task No_two_different_stories_are_joined_and_the_closest_reports_of_one_event_are()
    {
        var articles = await ReadArticlesAsync();
        var pairs = articles.SelectMany((first, index) => articles.Skip(index + 1).Select(second => (first, second)));
        var joined = pairs.Where(pair => NewsSimilarity.Of(pair.first.Text, pair.second.Text) > 0).ToList();

        var acrossFeeds = joined.FindAll(pair => pair.first.Feed != pair.second.Feed);
        var events = acrossFeeds.Count(pair =>
            IsSameEvent(pair.first, pair.second) || IsSameEvent(pair.second, pair.first)
        );
        var copies = acrossFeeds.Count(pair => pair.first.Title == pair.second.Title);
        var withinFeeds = joined.Count - acrossFeeds.Count;
        output.WriteLine(
            $"{articles.Count} articles: {events} of {SameEvents.Length} events and {copies} copies joined."
        );
        output.WriteLine($"{withinFeeds} more would be, if they were not of one feed.");

        Assert.Equal(acrossFeeds.Count, events + copies);
        Assert.InRange(events, 2, SameEvents.Length);
        Assert.InRange(withinFeeds, 0, 1);
    }

    private static bool IsSameEvent(Article first, Article second) =>
        (first.Feed, second.Feed) == (FirstSite, SecondSite)
        && SameEvents.Any(words => first.Title.Contains(words.First) && second.Title.Contains(words.Second));

    private async Task<List<Article>> ReadArticlesAsync()
    {
        var articles = new List<Article>();
        foreach (var file in Corpus.Files("feeds-*"))
        {
            var feed = Path.GetFileNameWithoutExtension(file);
            await Api.PutAsync($"api/timelines/{feed}");
            await Api.SendAsync(HttpMethod.Post, $"api/timelines/{feed}/import", await File.ReadAllBytesAsync(file));
            var page = await Api.GetAsync($"timelines/{feed}/statuses.json?count=1000");
            foreach (var status in page.Json.Items("statuses"))
            {
                if (status.Field("busybird").Text("title") is { } title)
                {
                    articles.Add(new Article(feed, title, NewsText.Of(status)));
                }
            }
        }

        return articles;
    }

    private sealed record Article(string Feed, string Title, NewsText Text);
}
