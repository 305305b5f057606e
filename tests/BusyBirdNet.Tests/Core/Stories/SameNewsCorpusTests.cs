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

    /// <summary>For each event, a word that is in its headline alone on the first site, and one for the second.</summary>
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
        var joined = (
            from first in articles.Index()
            from second in articles.Skip(first.Index + 1)
            where NewsSimilarity.Of(first.Item.Text, second.Text) > 0
            select (first.Item, second)
        ).ToList();

        var events = joined.Count(pair => IsSameEvent(pair.Item, pair.second) || IsSameEvent(pair.second, pair.Item));
        var copies = joined.Count(pair => pair.Item.Title == pair.second.Title && pair.Item.Feed != pair.second.Feed);
        var pairCount = articles.Count * (articles.Count - 1) / 2;
        output.WriteLine($"{articles.Count} articles, {pairCount} pairs: {joined.Count} joined.");
        output.WriteLine($"{events} of {SameEvents.Length} events, and {copies} articles that two feeds carry.");
        joined.ForEach(pair => output.WriteLine($"{pair.Item.Title} | {pair.second.Title}"));

        Assert.Equal(joined.Count, events + copies);
        Assert.InRange(events, 2, SameEvents.Length);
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
