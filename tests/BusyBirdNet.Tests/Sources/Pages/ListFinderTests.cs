using BusyBirdNet.Sources.Pages;

namespace BusyBirdNet.Tests.Sources.Pages;

public class ListFinderTests
{
    private static readonly string[] Titles = ["Terns are back", "A new pier", "Storm warning", "Night count"];

    [Theory]
    [InlineData("<ul>", "<li><a href='{link}'>{title}</a></li>")]
    [InlineData("<ul>", "<li>3 May 2026 <a href='{link}'>{title}</a> in <a href='/tag/t{n}'>birds</a></li>")]
    [InlineData("<div>", "<a href='{link}'>{title}</a><br>")]
    [InlineData("<div>", "<h2><a href='{link}'>{title}</a></h2><p>See <a href='/other/{n}'>this page</a>.</p>")]
    [InlineData("<div>", "<a class='css-1x{n}' href='{link}'><img src=/{n}.png><h3>{title}</h3><p>More.</p></a>")]
    [InlineData("<div>", "<div class='post-{n} post tag-t{n}'><h3>{title}</h3><a href='{link}'>Read more</a></div>")]
    [InlineData("<div>", "<div class=card><a href='/by/{n}'>Ann</a><h3><a href='{link}'>{title}</a></h3></div>")]
    [InlineData("<table>", "<tr><td><a href='/by/{n}'>Ann{n}</a><td><a href='{link}'>{title} </a><td>2026-05-03")]
    [InlineData("<div>", "<section><h2>202{n}</h2><ul><li><a href='{link}'><b>{title}</b></a><li></ul></section>")]
    public void The_stories_come_before_the_menu_and_the_sidebar(string container, string template)
    {
        var items = Titles.Select(
            (title, n) => template.Replace("{title}", title).Replace("{link}", "/news/{n}").Replace("{n}", $"{n}")
        );

        var entries = Find(container + string.Concat(items) + container.Replace("<", "</"))[0].Entries;

        Assert.Equal(["/news/0", "/news/1", "/news/2", "/news/3"], entries.Select(entry => entry.Link!.AbsolutePath));
        Assert.Equal(Titles, entries.Select(entry => entry.Title));
    }

    [Fact]
    public void A_list_in_several_rows_is_one_list_and_two_sections_are_two()
    {
        string Cell(string name) => $"<div class=cell><h3><a href='/{name}'>All about {name}</a></h3></div>";
        var news = $"<div class=row>{Cell("a")}{Cell("b")}</div><div class=row>{Cell("c")}{Cell("d")}</div>";
        var events = $"<div class=row>{Cell("x")}{Cell("y")}</div>";

        var lists = Find($"<section id=news>{news}</section><section id=events>{events}</section>");

        Assert.Equal(("#news div.cell", 4), (lists[0].Selectors.Item, lists[0].Entries.Count));
    }

    [Fact]
    public void A_page_with_only_furniture_has_no_list() => Assert.Empty(Find("<p>We are closed for repairs."));

    [Theory]
    [InlineData("<time datetime='2026-05-03T08:00:00Z'>Sunday</time>", "2026-05-03")]
    [InlineData("<small>By Ann, May 3rd, 2026, 5 min</small>", "2026-05-03")]
    [InlineData("<span>3. März 2026</span>", "2026-03-03")]
    [InlineData("2026年5月3日", "2026-05-03")]
    [InlineData("<span>03/04/2026</span>", null)]
    [InlineData("<span class=date>2 days ago</span>", null)]
    public void A_date_is_read_unless_it_is_in_doubt(string markup, string? expected)
    {
        var page = Parse($"<li><a href=/a>What happened on 1 June 2020</a> {markup}");

        var entry = new EntryReader(page, new PageSelectors("#content li")).Read().Single();

        Assert.Equal(expected, entry.Date?.ToString("yyyy-MM-dd", null));
    }

    private static ListPage Parse(string content) => new(NewsSite.Page(content), new Uri("https://a.example/news/"));

    private static IReadOnlyList<FoundList> Find(string content) => new ListFinder(Parse(content)).Find();
}
