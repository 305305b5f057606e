using System.Net;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Api;

namespace BusyBirdNet.Tests.Filters;

public sealed class FilterTests : ServerTest
{
    [Fact]
    public async Task A_script_changes_and_drops_statuses_before_the_rules_and_what_it_left_alone_keeps_every_digit()
    {
        await UseScriptAsync(
            """
            function filter(status) {
              if (status.text === "spam") return null;
              if (status.user) { status.user.screen_name = "renamed"; status.busybird = { level: status.text.length }; }
            }
            """
        );
        var added = await Api.AddAsync(
            """[{"text":"spam"},{"id":12345678901234567890,"text":"abc","user":{"id":98765432109876543210}},{"id":"same","n":1.50}]"""
        );
        Assert.Equal(2, added);
        var text = (await Api.GetAsync("timelines/home/statuses.json")).Text;
        Assert.Contains("\"id\":\"12345678901234567890\"", text);
        Assert.Contains("""{"id":98765432109876543210,"screen_name":"renamed"},"busybird":{"level":13}""", text);
        Assert.Contains("\"n\":1.50", text);
    }

    [Theory]
    [InlineData("function filter(s) {\n s.text = 'changed'; throw new Error('no luck'); }", "no luck (line 2)")]
    [InlineData("function filter(s) {", "filter.js failed")]
    [InlineData("function other() {}", "no function named filter")]
    [InlineData("function filter(s) { for (;;) {} }", "longer than 2 seconds")]
    [InlineData("function filter(s) { /^(a+)+$/.test('a'.repeat(60) + '!'); }", "longer than 2 seconds")]
    [InlineData("function filter(s) { const kept = []; for (;;) kept.push('x'.repeat(1e6).toUpperCase()); }", "64 MiB")]
    [InlineData("function filter(s) { s.text = 'x'.repeat(5e8); }", "64 MiB")]
    [InlineData("function filter(s) { return filter(s); }", "deeper than")]
    [InlineData(
        "function filter(s) { let o = {}; for (let i = 0; i < 1e5; i++) o = { o }; return o; }",
        "filter.js failed"
    )]
    [InlineData("function filter(s) { return System.IO.File; }", "System is not defined")]
    [InlineData("function filter(s) { return require('fs'); }", "require is not defined")]
    [InlineData("function filter(s) { return { busybird: { level: 'high' } }; }", "busybird.level must be")]
    [InlineData("function filter(s) { return 7; }", "must be an object")]
    public async Task A_script_that_fails_lets_the_statuses_pass_unchanged_and_its_error_shows_until_it_works(
        string script,
        string problem
    )
    {
        await UseScriptAsync(script);
        await Api.AddAsync("""{"text":"as posted"}""");
        Assert.Single(await Api.IdsAsync("q=%22as+posted%22"));

        var rules = await Api.GetAsync("api/timelines/home/rules");
        Assert.Contains(problem, Assert.Single(rules.Json.Items("problems")).GetString());
        Assert.Contains("statuses passed unchanged", (await Api.GetAsync("timelines/home")).Text);

        await File.WriteAllTextAsync(
            Server.Folder.File("filter.js"),
            "const filter = (status) => status;",
            System.Text.Encoding.Unicode
        );
        await Api.AddAsync("{}");
        Assert.Empty((await Api.GetAsync("api/timelines/home/rules")).Json.Items("problems"));
    }

    [Fact]
    public async Task Only_the_configuration_file_can_name_a_script()
    {
        await UseScriptAsync("function filter() {}");
        var refused = await Api.PutAsync("api/timelines/other", """{"filters":["filter.js"]}""");
        refused.AssertRefused(HttpStatusCode.BadRequest, "configuration file only");
        Assert.Equal(HttpStatusCode.NotFound, (await Api.GetAsync("api/timelines/other")).Status);
    }

    [Fact]
    public async Task The_twitter_filter_unescapes_reshapes_and_makes_ids_unique()
    {
        const string Tweet =
            """{"id":5,"from_user":"wren","text":"a &amp; b #c","entities":{"hashtags":[{"text":"c","indices":[10,12]}]},"mine":1}""";
        await Api.AddAsync("""{"id":5}""");
        await Api.PutAsync("api/timelines/home", """{"filters":["twitter"]}""");
        Assert.Equal((1, 0), (await Api.AddAsync(Tweet), await Api.AddAsync(Tweet)));

        var found = await Api.GetAsync("timelines/home/statuses.json?q=from:wren");
        var status = Assert.Single(found.Json.Items("statuses"));
        Assert.Equal(
            ("a & b #c", "5", "1"),
            (status.Text("text"), status.Field("busybird").Field("original").Text("id"), status.Text("mine"))
        );
        Assert.Contains(">#c</a>", (await Api.GetAsync("timelines/home/statuses.html")).Text);
    }

    private async Task UseScriptAsync(string script)
    {
        await File.WriteAllTextAsync(Server.Folder.File("filter.js"), script);
        await Server.RestartAsync(
            """  "Timelines": [ { "Name": "home", "Filters": ["filter.js"], "Rules": [ { "When": "from:renamed", "AddLevel": 10 } ] } ]"""
        );
    }
}
