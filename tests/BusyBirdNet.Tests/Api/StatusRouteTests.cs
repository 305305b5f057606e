using System.Net;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Tests.Api;

public sealed class StatusRouteTests : ServerTest
{
    private const string Home = "timelines/home/statuses.json";

    [Fact]
    public async Task Posting_paging_counting_and_acking_give_the_documented_replies()
    {
        const string Older =
            """{"id":"http://example.com/a/1","created_at":"Sat Feb 02 17:38:12 +0900 2013","text":"older"}""";
        const string Newer =
            """{"id":"http://example.com/a/2","created_at":"Mon Feb 04 11:02:45 +0900 2013","text":"newer","busybird":{"level":3}}""";
        var posted = await Api.PostAsync(Home, $"[{Newer},{Older}]");
        Assert.Equal("""{"error":null,"count":2}""", posted.Text);
        Assert.Equal("application/json; charset=utf-8", posted.Message.Content.Headers.ContentType?.ToString());

        Assert.Equal($$"""{"error":null,"statuses":[{{Newer}},{{Older}}]}""", (await Api.GetAsync(Home)).Text);

        var older = await Api.GetAsync($"{Home}?count=1&ack_state=any&max_id=http://example.com/a/1&only_statuses=1");
        Assert.Equal($"[{Older}]", older.Text);

        var counts = await Api.GetAsync("timelines/home/updates/unacked_counts.json?total=2&0=2");
        Assert.Equal("""{"error":null,"unacked_counts":{"total":2,"3":1,"0":1}}""", counts.Text);

        var allCounts = await Api.GetAsync("updates/unacked_counts.json?level=total&tl_home=0&tl_foobar=0");
        Assert.Equal("""{"error":null,"unacked_counts":{"home":{"total":2,"3":1,"0":1}}}""", allCounts.Text);

        var acked = await Api.PostAsync(
            "timelines/home/ack.json",
            """{"max_id":"http://example.com/a/1","ids":["http://example.com/a/2"]}"""
        );
        Assert.Equal("""{"error":null,"count":2}""", acked.Text);
    }

    [Fact]
    public async Task Unknown_fields_come_back_untouched_across_a_restart()
    {
        const string Rest = """
            "Text":" padded ","text":"","big":123456789012345678901234567890,"tiny":1.10e-400,"$a.b":{"_id":null,"k":["\u00e9\\\" x",true]},"busybird":{"Mine":[1]
            """;
        await Api.AddAsync(
            """{ "id": 12345678901234567890123, "created_at": 86400,"""
                + Rest.Replace(",", " ,\n ", StringComparison.Ordinal)
                + ""","level":"2"}}"""
        );
        await Server.RestartAsync();
        var page = await Api.GetAsync($"{Home}?only_statuses=1");
        Assert.Equal(
            """[{"id":"12345678901234567890123","created_at":"Fri Jan 02 00:00:00 +0000 1970","""
                + Rest
                + ""","level":2}}]""",
            page.Text
        );
    }

    [Fact]
    public async Task An_empty_status_gets_an_id_and_the_present_time_and_such_statuses_keep_their_order()
    {
        var numbered = string.Join(',', Enumerable.Range(0, 49).Select(i => $$"""{"n":{{i}}}"""));
        Assert.Equal(50, await Api.AddAsync($"[{numbered},{{}}]"));
        var statuses = (await Api.GetAsync($"{Home}?count=50&only_statuses=1")).Json.EnumerateArray().ToList();
        Assert.True(Guid.TryParse(statuses[0].GetProperty("id").GetString()!["busybird://home/".Length..], out _));

        var createdAt = statuses[0].GetProperty("created_at").GetString()!;
        Assert.InRange(
            StatusTime.Parse(createdAt, TimeZones.Find("UTC")!)!.Value,
            DateTimeOffset.UtcNow.AddMinutes(-5),
            DateTimeOffset.UtcNow
        );
        Assert.Equal(
            Enumerable.Range(0, 49).Reverse(),
            statuses.Skip(1).Select(status => status.GetProperty("n").GetInt32())
        );
    }

    [Fact]
    public async Task Ids_compare_exactly_and_the_first_of_an_id_wins()
    {
        string[] ids = ["abc", "ABC", "abc ", "", "é", "e\u0301", new string('長', 20_000)];
        var eachTwice = ids.Concat(ids).Select((id, n) => new { id, n });
        Assert.Equal(ids.Length, await Api.AddAsync(JsonSerializer.Serialize(eachTwice)));
        Assert.Equal(0, await Api.AddAsync("""{"id":"abc","n":99}"""));
        foreach (var (n, id) in ids.Index())
        {
            var page = await Api.GetAsync($"{Home}?count=1&only_statuses=1&max_id={Uri.EscapeDataString(id)}");
            Assert.Equal(n, page.Json[0].GetProperty("n").GetInt32());
        }
    }

    [Fact]
    public async Task Posted_acks_stars_and_pins_are_kept_and_a_date_without_a_zone_is_in_the_timelines()
    {
        await Api.PutAsync("api/timelines/home", """{"timeZone":"+0900"}""");
        await Api.AddAsync(
            """{"id":"a","created_at":"2026-03-04 05:06","busybird":{"acked_at":"Thu, 05 Mar 2026 01:02:03 -0330","starred":true,"pin":"Blue","level":null}}"""
        );
        var page = await Api.GetAsync($"{Home}?ack_state=acked&only_statuses=yes");
        Assert.Equal(
            """[{"id":"a","created_at":"Wed Mar 04 05:06:00 +0900 2026","busybird":{"acked_at":"Thu Mar 05 01:02:03 -0330 2026","starred":true,"pin":"blue"}}]""",
            page.Text
        );
    }

    [Fact]
    public async Task A_bad_status_is_named_and_nothing_of_its_request_is_stored()
    {
        (string Status, string Cause)[] cases =
        [
            ("7", "Status 2 must be an object, not 7"),
            ("null", "Status 2 must be an object"),
            ("""{"id":{}}""", "Status 2: id must be a string or a number"),
            ("""{"created_at":"soon"}""", "Status 2: created_at must be a date"),
            ("""{"created_at":1e999}""", "Status 2: created_at must be a date"),
            ("""{"created_at":"03/04/2026"}""", "Status 2: created_at '03/04/2026' is ambiguous"),
            ("""{"busybird":[]}""", "Status 2: busybird must be an object"),
            ("""{"busybird":{"level":1.5}}""", "Status 2: busybird.level must be a 32-bit integer, not 1.5"),
            ("""{"busybird":{"level":"high"}}""", "busybird.level"),
            ("""{"busybird":{"level":99999999999}}""", "busybird.level"),
            ("""{"busybird":{"acked_at":true}}""", "Status 2: busybird.acked_at"),
            ("""{"busybird":{"pin":"mauve"}}""", "busybird.pin must be one of red, orange"),
            ("{\n'a':1}", "not valid JSON at line 2, byte 1"),
            (new string('[', 100), "depth"),
        ];
        foreach (var (status, cause) in cases)
        {
            var reply = await Api.PostAsync(Home, $$"""[{"id":"good"},{{status}}]""");
            reply.AssertRefused(HttpStatusCode.BadRequest, cause);
        }

        (await Api.PostAsync(Home)).AssertRefused(HttpStatusCode.BadRequest, "it is empty");

        var latin1 = await Api.SendAsync(HttpMethod.Post, Home, Encoding.Latin1.GetBytes("{\n\"text\":\"café\"}"));
        latin1.AssertRefused(HttpStatusCode.BadRequest, "not UTF-8 (byte 0xE9 on line 2)");
        Assert.Empty(await Api.IdsAsync());
        Assert.Equal(1, await Api.AddAsync("""{"id":"good"}"""));
    }

    [Fact]
    public async Task A_body_with_a_byte_order_mark_or_in_UTF16_reads_like_a_clean_one()
    {
        Encoding[] encodings =
        [
            Encoding.UTF8,
            Encoding.Unicode,
            Encoding.BigEndianUnicode,
            Encoding.UTF32,
            new UnicodeEncoding(false, false),
        ];
        foreach (var encoding in encodings)
        {
            byte[] body = [.. encoding.Preamble, .. encoding.GetBytes("{\"text\":\"鳥😀\"}\r\n")];
            var reply = await Api.SendAsync(HttpMethod.Post, Home, body);
            Assert.Equal(1, reply.Count);
        }

        var page = await Api.GetAsync($"{Home}?only_statuses=1");
        var texts = page.Json.EnumerateArray().Select(status => status.GetProperty("text").GetString());
        Assert.Equal(encodings.Select(_ => "鳥😀"), texts);
    }

    [Fact]
    public async Task Statuses_are_read_in_every_form_that_tools_print_them_in()
    {
        const string Two = """{"text":"a"}{0}{"text":"b","statuses":[]}""";
        string[] separators = ["", "\n", "\r\n", "\r", "\n\uFEFF", "\n\u001E"];
        string[] bodies =
        [
            .. separators.Select(between => Two.Replace("{0}", between, StringComparison.Ordinal) + "\r\n\u001A"),
            """[{"text":"a"}] [{"text":"b"}] []""",
            """{"error":null,"statuses":[{"text":"a"},{"text":"b"}],"search_metadata":{"count":[2]}}""",
        ];
        foreach (var body in bodies)
        {
            Assert.Equal(2, await Api.AddAsync(body));
        }

        Assert.Equal(bodies.Length, (await Api.IdsAsync("q=b")).Length);
        (await Api.PostAsync(Home, "{}\n{}\n{\"text\":")).AssertRefused(HttpStatusCode.BadRequest, "line 3");
    }

    [Theory]
    [InlineData("shift_jis", 932, "表示")]
    [InlineData("ISO-8859-1", 1252, "café €")]
    [InlineData("koi8-r", 20866, "птица")]
    [InlineData("iso-2022-jp", 50220, "表示")]
    [InlineData("ISO-8859-1", 65001, "café 鳥")]
    public async Task A_declared_charset_is_followed_unless_the_bytes_are_plainly_UTF8(
        string declared,
        int actual,
        string text
    )
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(actual) ?? Encoding.UTF8;
        var bytes = encoding.GetBytes($$"""{"text":"{{text}}"}""");
        var content = new ByteArrayContent(bytes) { Headers = { ContentType = new("application/json", declared) } };
        await Api.SendAsync(new(HttpMethod.Post, Home) { Content = content });
        var page = await Api.GetAsync($"{Home}?only_statuses=1");
        Assert.Equal(text, page.Json[0].GetProperty("text").GetString());
    }

    [Fact]
    public async Task Half_an_emoji_becomes_a_replacement_character_and_a_whole_one_stays()
    {
        await Api.AddAsync("""{"text":"\ud83d\ude00 \\ud83d cut \ud83d"}""");
        Assert.Equal(
            "😀 \\ud83d cut \uFFFD",
            (await Api.GetAsync($"{Home}?only_statuses=1")).Json[0].GetProperty("text").GetString()
        );
        Assert.Contains("cut \uFFFD", (await Api.GetAsync("timelines/home/statuses.html")).Ok.Text);
    }

    [Fact]
    public async Task Parameters_choose_the_page()
    {
        await Api.AddManyAsync(3000, i => i % 3);
        await Api.PostAsync("timelines/home/ack.json", """{"ids":["s0","s4"]}""");
        Assert.Equal(20, (await Api.IdsAsync("count=0&_=123&max_id=")).Length);
        Assert.Equal(3000, (await Api.IdsAsync("count=99999999999999999999")).Length);
        Assert.Equal(["s1", "s2", "s3", "s5"], await Api.IdsAsync("count=4&only_statuses=0"));
        Assert.Equal(["s2999", "s0", "s4"], await Api.IdsAsync("max_id=s2999"));
        Assert.Equal(["s4"], await Api.IdsAsync("ack_state=acked&max_id=s4"));
        Assert.Equal(["s5", "s8"], await Api.IdsAsync("min_level=2&max_id=s3&count=2"));
        Assert.Empty(await Api.IdsAsync("ack_state=unacked&max_id=s4"));
        Assert.Empty(await Api.IdsAsync("max_id=nobody"));
    }

    [Fact]
    public async Task An_error_takes_the_shape_of_what_was_asked_for()
    {
        foreach (var query in (string[])["count=-1", "count=1.5", "count=NaN", "ack_state=read", "min_level=x"])
        {
            (await Api.GetAsync($"{Home}?{query}")).AssertRefused(HttpStatusCode.BadRequest, query.Split('=')[0]);
        }

        var xml = await Api.GetAsync("timelines/home/statuses.xml");
        xml.AssertRefused(HttpStatusCode.BadRequest, "must be json, html");

        var wrongCase = await Api.PostAsync("timelines/Home/statuses.json", "{}");
        wrongCase.AssertRefused(HttpStatusCode.NotFound, "no timeline named 'Home'");
        (await Api.GetAsync("timelines/home/ack.json")).AssertRefused(HttpStatusCode.MethodNotAllowed, "POST");
        var bare = await Api.GetAsync("timelines/none/statuses.json?only_statuses=1");
        Assert.Equal((HttpStatusCode.NotFound, "[]"), (bare.Status, bare.Text));
        var html = await Api.GetAsync("timelines/%3Cb%3E/statuses.html");
        var errorHtml = """<div class="bb-error" role="alert">There is no timeline named &#39;&lt;b&gt;&#39;.</div>""";
        Assert.Equal((HttpStatusCode.NotFound, errorHtml), (html.Status, html.Text));
    }

    [Fact]
    public async Task Any_name_without_a_slash_works_in_every_route()
    {
        foreach (var name in (string[])["a b", "c d", "c+d", "Home", "ホーム", "50%25 #1?", "x.json", "<i>\"&'\\"])
        {
            var path = Uri.EscapeDataString(name);
            Assert.Equal(name, (await Api.PutAsync($"api/timelines/{path}")).Ok.Json.GetProperty("name").GetString());
            await Api.AddAsync(JsonSerializer.Serialize(new { id = name }), path);
            Assert.Equal([name], await Api.IdsAsync(timeline: path));

            var counts = await Api.GetAsync($"updates/unacked_counts.json?tl_home=0&tl_{path}=0");
            var changed = counts.Json.GetProperty("unacked_counts").EnumerateObject();
            Assert.Equal(name, Assert.Single(changed).Name);
            Assert.Contains("bb-status-id", (await Api.GetAsync($"timelines/{path}")).Ok.Text);
        }

        Assert.Equal(["a b"], await Api.IdsAsync(timeline: "a+b"));
        Assert.Equal(["c+d"], await Api.IdsAsync(timeline: "c+d"));
        (await Api.PutAsync("api/timelines/a%2Fb")).AssertRefused(HttpStatusCode.BadRequest, "cannot contain '/'");
    }
}
