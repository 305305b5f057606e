using BusyBirdNet.Sources.Twtxt;
using BusyBirdNet.Tests.Api;

namespace BusyBirdNet.Tests.Publishing;

public sealed class RobotsTests : ServerTest
{
    [Fact]
    public async Task Strangers_are_allowed_what_is_published_under_the_base_path_and_nothing_else()
    {
        Assert.Equal("User-agent: *\nDisallow: /\n", (await Api.GetAsync("robots.txt")).Ok.Text);
        await Server.RestartAsync(
            """
            "Password": "correct horse", "PathBase": "/reader",
            "Twtxt": { "Nick": "wren", "Url": "https://wren.example/me.txt" },
            "Registry": { "Timeline": "twts" },
            "Timelines": [ { "Name": "my *picks", "Public": true }, { "Name": "diary" } ]
            """
        );

        string[] expected =
        [
            "User-agent: *",
            "Allow: /reader/twtxt.txt",
            "Allow: /reader/api/plain/",
            "Allow: /reader/timelines/my%20%2Apicks/statuses.atom",
            "Allow: /reader/timelines/my%20%2Apicks/statuses.jsonfeed",
            "Allow: /reader/timelines/my%20%2Apicks/statuses.twtxt",
            "Disallow: /",
        ];
        foreach (var path in (string[])["/robots.txt", "/reader/robots.txt"])
        {
            Assert.Equal(expected, (await Api.GetAsync(path)).Ok.Text.TrimEnd().Split('\n'));
        }
    }

    [Fact]
    public void The_longest_rule_of_the_nearest_group_decides()
    {
        (string Rules, bool Allows)[] cases =
        [
            ("<html>Not found", true),
            ("Disallow: /", true),
            ("User-agent: *\nDisallow:", true),
            ("user-agent: * # all\r\ndisallow: /%7Ewren/", false),
            ("User-agent: *\nDisallow: /\nAllow: /~wren/tw", true),
            ("User-agent: *\nDisallow: /~wren\nAllow: /~wren", true),
            ("User-agent: *\nDisallow: /*.txt$", false),
            ("User-agent: *\nDisallow: /*wren*.tx$\nDisallow: /~wren$", true),
            ("User-agent: other\nDisallow: /\nUser-agent: *\nDisallow: /a", true),
            ("User-agent: busybirdnet/1\n\nUser-agent: other\nDisallow: /\nUser-agent: *\nAllow: /~wren", false),
        ];

        Assert.Equal(
            cases,
            cases.Select(test => (test.Rules, RobotsRules.Allows(test.Rules, "BusyBirdNet", "/~wren/twtxt.txt")))
        );
    }
}
