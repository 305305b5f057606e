using System.Text;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Configuration;

public sealed class ConfigurationTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Each_layer_wins_over_the_one_before()
    {
        var options = new StartOptions
        {
            Environment = new Dictionary<string, string> { ["BUSYBIRD_DATA"] = folder.Path },
        };
        var shipped = ServerConfiguration.Load(options);
        Assert.Equal(
            (folder.Path, "127.0.0.1", 5000),
            (shipped.DataFolder, shipped.Settings.Host, shipped.Settings.Port)
        );

        File.WriteAllText(folder.File("config.json"), """{ "busybird": { "port": 1 } }""");
        Assert.Equal(1, ServerConfiguration.Load(options).Settings.Port);

        File.WriteAllText(folder.File("other.json"), """{ "BusyBird": { "Port": 2 } }""");
        options = options with { ConfigFile = folder.File("other.json") };
        Assert.Equal(2, ServerConfiguration.Load(options).Settings.Port);

        options = options with
        {
            DataFolder = folder.Path,
            Environment = new Dictionary<string, string> { ["BusyBird__Port"] = "3" },
        };
        Assert.Equal(3, ServerConfiguration.Load(options).Settings.Port);
        Assert.Equal(4, ServerConfiguration.Load(options with { Port = "4" }).Settings.Port);
    }

    [Fact]
    public void The_environment_can_fill_in_one_value_of_a_listed_source()
    {
        File.WriteAllText(
            folder.File("config.json"),
            """{ "BusyBird": { "Timelines": [ { "Name": "a", "Sources": [ { "Url": "https://a.example/" } ] } ] } }"""
        );
        var options = new StartOptions
        {
            DataFolder = folder.Path,
            Environment = new Dictionary<string, string>
            {
                ["BusyBird__Timelines__1__Name"] = "b",
                ["BUSYBIRD__TIMELINES__0__SOURCES__0__TOKEN"] = "t",
            },
        };
        var loaded = ServerConfiguration.Load(options);
        Assert.Equal(["a", "b"], loaded.Timelines.Select(timeline => timeline.Name));
        Assert.Equal(("https://a.example/", "t"), (loaded.Sources[0].Settings.Url, loaded.Sources[0].Settings.Token));
    }

    [Fact]
    public void A_list_in_a_later_file_replaces_the_earlier_one()
    {
        var layers = new SettingLayers();
        foreach (var json in (string[])["""{"a":{"list":[{"x":1},2],"kept":1}}""", """{"a":{"list":[{"y":1}]}}"""])
        {
            File.WriteAllText(folder.File("layer.json"), json);
            layers.AddFile(folder.File("layer.json"));
        }

        Assert.Equal("""{"a":{"list":[{"y":1}],"kept":1}}""", layers.Result.GetRawText());
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    public void A_file_as_Windows_saves_it_with_comments_and_trailing_commas_is_read(string encoding)
    {
        File.WriteAllText(
            folder.File("config.json"),
            "// Mine\r\n{ \"BusyBird\": { /* one */ \"Timelines\": [ { \"Name\": \"鳥\", }, ], }, }\r\n",
            Encoding.GetEncoding(encoding)
        );

        var loaded = ServerConfiguration.Load(new StartOptions { DataFolder = folder.Path });

        Assert.Equal("鳥", Assert.Single(loaded.Timelines).Name);
    }

    [Theory]
    [InlineData("""{"BusyBird":{"Prot":1}}""", "Unknown setting BusyBird.Prot; did you mean Port?")]
    [InlineData("""{"BusyBrid":{}}""", "Unknown setting BusyBrid; did you mean BusyBird?")]
    [InlineData("""{"Timelines":[]}""", "Timelines belongs inside the \"BusyBird\" section")]
    [InlineData(
        """{"BusyBird":{"Port":"many"}}""",
        "Bad setting BusyBird.Port: it must be a whole number, not 'many'."
    )]
    [InlineData("""{"BusyBird":{"Port":70000}}""", "BusyBird.Port: 70000 is out of range; use 0 to 65535.")]
    [InlineData("""{"BusyBird":{"Host":"localhost:80"}}""", "BusyBird.Host: 'localhost:80' is not an address")]
    [InlineData(
        """{"BusyBird":{"Defaults":{"time_zone":"UTC"}}}""",
        "BusyBird.Defaults.time_zone; did you mean TimeZone?"
    )]
    [InlineData(
        """{"BusyBird":{"Defaults":{"TimeZone":"Tokio"}}}""",
        "BusyBird.Defaults.TimeZone: 'Tokio' is not a time zone; use a name such as"
    )]
    [InlineData(
        """{"BusyBird":{"Defaults":{"TimeLocale":"xx_YY"}}}""",
        "BusyBird.Defaults.TimeLocale: 'xx_YY' is not a locale"
    )]
    [InlineData(
        """{"BusyBird":{"Defaults":{"AckMode":"auto"}}}""",
        "it must be one of scroll, manual, open, not 'auto'."
    )]
    [InlineData(
        """{"BusyBird":{"Defaults":{"PostUrl":"javascript:x"}}}""",
        "BusyBird.Defaults.PostUrl: it must be empty or an http or https address"
    )]
    [InlineData("""{"BusyBird":{"Timelines":{"Name":"a"}}}""", "BusyBird.Timelines: it must be a list")]
    [InlineData(
        """{"BusyBird":{"Timelines":[{}]}}""",
        "BusyBird.Timelines[0].Name: a timeline's name cannot be empty."
    )]
    [InlineData(
        """{"BusyBird":{"Timelines":[{"Name":"a"},{"Name":"a"}]}}""",
        "BusyBird.Timelines[1].Name: 'a' is listed twice"
    )]
    [InlineData(
        """{"BusyBird":{"Timelines":[{"Name":"a","Source":[]}]}}""",
        "BusyBird.Timelines[0].Source; did you mean Sources?"
    )]
    [InlineData(
        """{"BusyBird":{"Timelines":[{"Name":"a","Sources":[{"Url":"https://a.example","Every":15}]}]}}""",
        "BusyBird.Timelines[0].Sources[0].Every: it must be a length of time with its unit"
    )]
    [InlineData("""{"BusyBird":{"Port":1,"port":2}}""", "has the key 'port' twice")]
    [InlineData("""{"Logging":{"LogLevel":{"Default":"loud"}}}""", "Logging.LogLevel.Default: it must be one of trace")]
    [InlineData("{\n\"BusyBird\": {\n\"Port\": 1\n\"Host\": \"x\" } }", "config.json is not valid JSON at line 4")]
    public void A_bad_setting_gives_its_path_and_the_likely_mend_in_one_line(string json, string expected)
    {
        File.WriteAllText(folder.File("config.json"), json);
        var options = new StartOptions { DataFolder = folder.Path };

        var message = Assert.Throws<RefusedException>(() => ServerConfiguration.Load(options)).Message;

        Assert.Contains(expected, message);
        Assert.DoesNotContain('\n', message);
    }
}
