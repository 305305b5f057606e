using System.Globalization;
using System.Text.Json;
using BusyBirdNet.Cards;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Searching;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Parsing;
using BusyBirdNet.Tests.Sources.Feeds;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Mutation;

/// <summary>The small languages, and settings that may name addresses. No server is started with them.</summary>
public class SettingMutationTests
{
    private const string Configuration = """
        {"BusyBird":{"Host":"127.0.0.1","Port":5000,"PublicUrl":"https://a.example/reader/","TrustedProxies":["10.0.0.0/8"],"AllowedHosts":["a.example"],"AllowedOrigins":["https://b.example"],"MetricsEvery":"1m",
        "Limits":{"RequestMiB":8,"JsonDepth":64},"Outbound":{"Timeout":"30s","AllowPrivate":["nas.example","10.0.0.0/8"]},"Backups":{"Every":"1d","Keep":3},"Registry":{"Timeline":"twtxt","Peers":["https://r.example/api/"]},
        "Rules":[{"When":"tag:ad","Drop":true}],"Defaults":{"TimeZone":"+0900","TimeLocale":"ja_JP","Filters":["twitter",{"type":"block","hashtags":["a"]}]},
        "Timelines":[{"Name":"home","Rules":[{"When":"from:a","CopyTo":"b"}],"Webhook":{"Url":"https://a.example/hook"},"Sources":[{"Url":"@wren@m.example","Every":"1h"}]}]},"Logging":{"LogLevel":{"Default":"Warning"}}}
        """;

    private static readonly NodaTime.DateTimeZone Zone = TimeZones.Find("America/New_York")!;

    [Fact]
    public Task Dates()
    {
        string[] samples =
        [
            "Sat Feb 02 17:38:12 +0900 2013",
            "Sat, 02 Feb 13 17:38 EST (a)",
            "2013-02-02T17:38:12.5-03:30",
            "2013-W05-6T1738Z",
            "2013-033",
            "1359794292",
            "2013年2月2日 午後5時38分",
            "mar. 2 févr. 2013 5:38 p.m. Europe/Paris",
            "13.02.2013",
        ];

        return new Trial(1000, samples).RunAsync(text =>
        {
            DateTimeOffset?[] readings = [StatusTime.Parse(text, Zone), FeedDate.Parse(text)];
            var times = readings.OfType<DateTimeOffset>().ToArray();
            Assert.All(times, time => Assert.Equal(time, StatusTime.Parse(StatusTime.Format(time), Zone)));
            return times.Length > 0;
        });
    }

    [Fact]
    public Task Queries()
    {
        var json = JsonElement.Parse(DocumentSamples.Status);
        var entry = StatusDraft.Read(json, 1, Zone).Complete("home", Fixture.Now).Entry;
        var facts = new StatusFacts(entry, Zone, Fixture.Now, () => json);
        string[] samples =
        [
            "tide \"north quay\" -(from:wren OR @jay) #birds",
            @"title:/v\d+(\.\d){1,2}/ OR 鳥",
            "level:>=1 is:starred has:media lang:pt",
            "before:2026-03-04 OR after:7d",
            "domain:a.example source:\"A\"",
        ];

        return new Trial(600, samples).RunAsync(text =>
        {
            var query = Query.Parse(text);
            query.Matches(facts);
            return Highlights.Mark("<li class=\"bb-plain\">Tide v1.2 ﷺ 鳥 😀 north quay</li>", query).Length > 0;
        });
    }

    [Fact]
    public Task Time_formats_zones_and_locales()
    {
        string[] samples =
        [
            """["%x (%a) %X %Z","Asia/Tokyo","ja_JP",1700000000]""",
            """["%c %-d %^B %G-%V %:z %Ey %s %P","-0330","ar_SA.UTF-8",0]""",
        ];

        return new Trial(600, samples).RunAsync(bytes =>
        {
            using var document = JsonText.Parse(bytes, "The case");
            var fields = SettingsBinder.BindValue<IReadOnlyList<string>>(document.RootElement, "");
            if (fields is not [var format, var zoneName, var localeName, var time])
            {
                return Task.FromResult(false);
            }

            var seconds = (StatusTime.Parse(time, Zone) ?? Fixture.Now).ToUnixTimeSeconds();
            var zone = TimeZones.Find(zoneName) ?? Zone;
            var locale = TimeZones.FindLocale(localeName) ?? CultureInfo.InvariantCulture;
            return Task.FromResult(Strftime.Format(seconds, zone, format, locale).Length > 0);
        });
    }

    [Fact]
    public Task Intervals() =>
        new Trial(500, "90s", "1h 30min", "2.5 days", "1d2h3m4s").RunAsync(text =>
            Interval.Parse(text) is { } interval && Interval.Format(interval).Length > 1
        );

    [Fact]
    public Task Sources()
    {
        string[] samples =
        [
            """{"url":"https://u:p@a.example/feed?key=abc","every":"15m","level":1,"headers":{"X-A":"b"}}""",
            """{"url":"@wren@m.example"}""",
            """{"url":"https://m.example/tags/owls","type":"mastodon"}""",
            """{"url":"https://bsky.app/profile/wren.example/feed/owls"}""",
            """{"url":"https://a.example/api/statuses/home_timeline.json","type":"twitter","token":"t"}""",
            """{"url":"https://a.example/api/","type":"twtxt-registry","mentions":"https://w.example/twtxt.txt"}""",
        ];

        return new Trial(600, samples).RunAsync(bytes =>
        {
            using var document = JsonText.Parse(bytes, "The body");
            var settings = SettingsBinder.Bind<SourceSettings>(document.RootElement).Checked();
            var source = new Source("a", 1, settings, false, new SourceHealth());

            // The results do not matter, only that working them out throws nothing.
            _ = settings.Identity();
            _ = settings.Secrets().ToList();
            _ = settings.IsConfidential;
            _ = Outline.Describe(source)?.ToList();
            return Task.FromResult(true);
        });
    }

    [Fact]
    public async Task Configuration_files()
    {
        using var folder = new ScratchFolder();

        // Any misspelt key is refused, and most of the sample is keys.
        await new Trial(300, Configuration) { LeastTaken = 0.05 }.RunAsync(async bytes =>
        {
            await File.WriteAllBytesAsync(folder.File("config.json"), bytes);
            var loaded = ServerConfiguration.Load(new StartOptions { DataFolder = folder.Path });
            return loaded.Settings.BasePath is not null;
        });
    }
}
