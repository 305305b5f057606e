using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Tests.Core.Queries;

public sealed class QueryTests
{
    private const string Scripted = """
        {"created_at":"2026-03-03T16:00:00Z","lang":"pt-BR","user":{"screen_name":"Wren@social.example","name":"Zoë Wren"},"busybird":{"level":2,"starred":true},
         "text":"Café STRASSE, north-quay! C++ v1.25 🐦 @Tern #Birds #1 a@b.example https://News.Example.org/a#frag. 今朝、東京のｶﾞｽ。"}
        """;

    private const string Mapped = """
        {"user":{"screen_name":"echo"},"text":"cut","busybird":{"source":{"id":"s1","name":"Harbour News","type":"feed","url":"https://www.harbour.example/"}},
         "retweeted_status":{"user":{"screen_name":"wren"},"in_reply_to_status_id":7,"text":"Tides\n\n#ignored https://t.example/x",
           "entities":{"hashtags":[{"text":"Sea"}],"urls":[{"url":"https://t.example/x","expanded_url":"https://tide.example/t"}]},"extended_entities":{"media":[{}]},
           "busybird":{"title":"Tides","tags":["Spring Tide"],"status_permalink":"https://page.example/1"},"quoted_status":{"text":"quoted words"}}}
        """;

    [Theory]
    [InlineData("cafe straße", true)]
    [InlineData("ＣＡＦÉ AND Cafe\u0301", true)]
    [InlineData("caf", false)]
    [InlineData("\"north quay\" “north quay” north-quay", true)]
    [InlineData("\"quay north\"", false)]
    [InlineData("c++ -c# -c 🐦", true)]
    [InlineData("東京 京 ガス", true)]
    [InlineData("朝東 OR 京東 OR カス", false)]
    [InlineData(@"/v\d+\.\d\d/ /CAFÉ s/i /org\/a/", true)]
    [InlineData("from:wren from:@wren@social.example from:\"zoe wren\"", true)]
    [InlineData("from:wre OR from:tern", false)]
    [InlineData("mention:tern @TERN tag:birds #birds", true)]
    [InlineData("mention:b.example OR tag:1 OR tag:frag", false)]
    [InlineData("domain:example.org domain:news.example.org domain:https://example.org/ has:link", true)]
    [InlineData("domain:ample.org OR has:media OR is:reply OR is:repost OR is:acked OR title:cafe", false)]
    [InlineData("lang:pt lang:PT-br is:starred is:unacked", true)]
    [InlineData("level:2 level:>=2 level:>-1 level:<3 level:<=2 -level:<2", true)]
    [InlineData("after:2026-03-04 before:2026-03-05 after:7d before:1h", true)]
    [InlineData("before:2026-03-04", false)]
    [InlineData("fog cafe OR quay", true)]
    [InlineData("fog (cafe OR quay)", false)]
    [InlineData("-(fog OR rain) --cafe https://news.example.org/a", true)]
    [InlineData("fog or cafe", false)]
    public void A_status_from_a_script_is_read_from_its_text(string query, bool matches) =>
        Assert.Equal(matches, Matches(query, Scripted));

    [Theory]
    [InlineData("from:echo from:wren is:repost is:reply has:media", true)]
    [InlineData("tag:sea tag:\"spring tide\" domain:tide.example domain:page.example", true)]
    [InlineData("tag:ignored OR domain:t.example OR cut", false)]
    [InlineData("source:\"harbour news\" source:feed source:harbour.example source:s1", true)]
    [InlineData("title:tides title:/^tid/ \"quoted words\" -title:quoted", true)]
    public void Entities_count_where_there_are_any(string query, bool matches) =>
        Assert.Equal(matches, Matches(query, Mapped));

    [Theory]
    [InlineData("a (b OR c", "character 3, at '(b OR c': this bracket is never closed")]
    [InlineData("a b)", "character 4, at ')': this bracket closes nothing")]
    [InlineData("😀 \"open", "character 3, at '\"open': this quote is never closed")]
    [InlineData("a OR", "character 5, its end: a word or a field is missing")]
    [InlineData("a - b", "character 3")]
    [InlineData("()", "character 2")]
    [InlineData("form:wren", "did you mean from:")]
    [InlineData("from: wren", "character 6, at ' wren': from: needs a value")]
    [InlineData("level:high", "character 7, at 'high': level: takes a number")]
    [InlineData("is:new", "is: takes reply")]
    [InlineData("before:03/04/2026", "takes a date such as")]
    [InlineData("a /(/", "character 3, at '/(/': this regex is not valid (insufficient closing parentheses)")]
    [InlineData(@"/(a)\1/", "linear time")]
    [InlineData("/usr/bin", "character 6")]
    [InlineData("!!!", "no word in this")]
    public void A_syntax_error_points_at_its_place(string query, string expected) =>
        Assert.Contains(expected, Assert.Throws<RefusedException>(() => Query.Parse(query)).Message);

    [Fact]
    public void A_regex_that_would_backtrack_for_ever_gives_its_answer() =>
        Assert.True(Matches("/^(a+)+$|z/", JsonSerializer.Serialize(new { text = new string('a', 5000) + "!z" })));

    [Fact]
    public void Any_text_is_a_query_or_a_refusal_and_any_value_can_be_written_into_one()
    {
        string[] pieces =
        [
            "(",
            ")",
            "-",
            "\"",
            "”",
            "/",
            "\\",
            " ",
            "OR",
            "AND",
            "a",
            "東",
            "\ud83d",
            "\uFFFE",
            "\0",
            ":",
            "from:",
            "title:",
            "level:",
            ">=",
            "after:",
            "1",
            "*",
            "{9999}",
            "@",
        ];
        var random = new Random(1);
        for (var round = 0; round < 5_000; round++)
        {
            var text = string.Concat(random.GetItems(pieces, random.Next(1, 8)));
            Assert.True(Record.Exception(() => Matches(text, Scripted)) is null or RefusedException, text);
            var name = "x" + text.Replace("\ud83d", "", StringComparison.Ordinal);
            var byThatName = JsonSerializer.Serialize(new { user = new { screen_name = name } });
            Assert.True(Matches(QueryTerms.Write("from", name), byThatName), name);
        }

        var tooDeep = Assert.Throws<RefusedException>(() => Query.Parse(new string('(', 3000)));
        Assert.Contains("nested deeper", tooDeep.Message);
    }

    private static bool Matches(string query, string json)
    {
        var zone = TimeZones.Find("+0900")!;
        var now = new DateTimeOffset(2026, 3, 5, 0, 0, 0, TimeSpan.Zero);
        var status = JsonElement.Parse(json);
        var entry = StatusDraft.Read(status, 1, zone).Complete("home", now).Entry;
        return Query.Parse(query).Matches(new StatusFacts(entry, zone, now, () => status));
    }
}
