using BusyBirdNet.Tests.Api;

namespace BusyBirdNet.Tests.Core.Queries;

public sealed class WordFormTests : ServerTest
{
    private const string Statuses = """
        [{"id":"quakes","text":"Earthquakes in the north"}, {"id":"quake","text":"One earthquake"},
         {"id":"ferries","text":"Ferries are running late"}, {"id":"news","text":"Harbour news"},
         {"id":"titled","text":"A ferry","busybird":{"title":"Hoping for tides"}}, {"id":"cat","text":"A catalogue"}]
        """;

    [Fact]
    public async Task A_search_finds_the_forms_of_a_word_unless_it_is_quoted()
    {
        // With more than a few arrivals the index is asked, and with few each is tested.
        await Api.AddAsync(Statuses);
        await Api.AddManyAsync(100);
        (string Query, string Ids)[] expected =
        [
            ("earthquake", "quake quakes"),
            ("EARTHQUAKES", "quake quakes"),
            ("\"earthquake\"", "quake"),
            ("\"ferry are\"", ""),
            ("ferry", "ferries titled"),
            ("run ferries", "ferries"),
            ("ferry -runs", "titled"),
            ("title:hope title:tide", "titled"),
            ("title:ferries", ""),
            ("new", ""),
            ("cat", ""),
        ];

        foreach (var (query, ids) in expected)
        {
            var found = await Api.IdsAsync($"q={Uri.EscapeDataString(query)}");
            Assert.Equal((query, ids), (query, string.Join(' ', found.Order())));
        }
    }

    [Fact]
    public async Task A_rule_still_takes_its_words_as_written_and_a_search_marks_the_form_that_it_found()
    {
        await Api.PutAsync("api/timelines/home", """{"rules":[{"when":"earthquake","addLevel":1}]}""");
        await Api.AddAsync(Statuses);

        Assert.Equal(["quake"], await Api.IdsAsync("min_level=1"));
        Assert.Contains("<mark>Earthquakes</mark>", (await Api.GetAsync("search?q=earthquake")).Text);
    }
}
