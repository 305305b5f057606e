using System.Text.Json;
using BusyBirdNet.Backups;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Hosting;
using BusyBirdNet.Sources;
using BusyBirdNet.Storage;
using BusyBirdNet.Tests.Sources;
using BusyBirdNet.Tests.Support;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Tests.Backups;

public sealed class RestoreTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    private string Archive => scratch.File("backup.zip");

    private string Target => scratch.File("elsewhere/restored");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("""{ "Name": "n", "Token": "hush" }""", "Url=http://HOST/f?key=hush")]
    [InlineData("""{ "Url": "", "Headers": { "X-Key": "hush" } }""", "Url=http://HOST/f")]
    [InlineData("""{ "Url": "to be set" }""", "Url=http://HOST/f")]
    [InlineData("""{ "Type": "mastodon", "Url": "http://HOST/", "Stream": "home" }""", "Token=hush")]
    [InlineData("""{ "Url": "http://me:hush@HOST/f", "Every": "to be set" }""", "Every=1h")]
    [InlineData("null", "Url=http://HOST/f")]
    public async Task A_source_that_the_environment_completes_is_backed_up_and_its_variable_is_named(
        string source,
        string variable
    )
    {
        await using var site = await StandInSite.StartAsync();
        var host = new Uri(site.Url("/")).Authority;
        source = source.Replace("HOST", host);
        var keyAndValue = variable.Replace("HOST", host).Split('=', 2);
        var name = $"BusyBird__Timelines__0__Sources__0__{keyAndValue[0]}";
        var environment = new Dictionary<string, string> { [name] = keyAndValue[1] };
        await BackUpAsync($$""" "Timelines": [ { "Name": "a", "Sources": [ {{source}} ] } ] """, environment);

        var result = BackupArchive.Restore(Archive, Target);

        Assert.Contains($"The environment variable {name}", result.Omissions!);
        Assert.DoesNotContain("hush", JsonSerializer.Serialize(result) + File.ReadAllText($"{Target}/config.json"));
        await using var restored = await StartAsync(Target, environment);
        Assert.Single(restored.Services.GetRequiredService<SourceCatalog>().All);
    }

    [Fact]
    public async Task The_command_lists_what_must_be_set_again_and_what_stops_the_start()
    {
        await BackUpAsync(
            """
            "Password": "hush hush", "Timelines": [ { "Name": "a", "Webhook": { "Url": "https://hooks.example/hush" },
              "Sources": [ { "Name": "Paid", "Token": "hush", "Paused": true } ] } ]
            """,
            new() { ["BusyBird__Timelines__0__Sources__0__Url"] = "https://feeds.example/f" }
        );

        var (code, output, _) = await ServerProcess.RunAsync(["restore", Archive, "--data", Target]);

        Assert.Equal(0, code);
        Assert.Contains("- The owner password", output);
        Assert.Contains("- The login or key of the source 'Paid' in 'a'", output);
        Assert.Contains("- The webhook of 'a'", output);
        Assert.Matches("will not start until this is fixed: .*Url", output);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Scripts_and_styles_from_outside_the_folder_come_along(bool secrets)
    {
        Directory.CreateDirectory(scratch.File("other"));
        File.WriteAllText(scratch.File("shared.js"), "function filter(s) { s.text += ' one'; }");
        File.WriteAllText(scratch.File("other/shared.js"), "function filter(s) { s.text += ' two'; }");
        File.WriteAllText(scratch.File("my.css"), "p {}");
        var absolutePath = JsonSerializer.Serialize(scratch.File("other/shared.js"));
        await BackUpAsync(
            $$"""
            "Stylesheet": "../my.css", "Defaults": { "Filters": ["../shared.js"] },
            "Timelines": [ { "Name": "home", "Filters": [{{absolutePath}}] } ]
            """,
            secrets: secrets
        );
        Directory.Delete(scratch.File("other"), recursive: true);

        BackupArchive.Restore(Archive, Target);

        await using var restored = await StartAsync(Target);
        using var api = new ApiClient(restored.Address);
        await api.AddAsync("""{"text":"zero"}""");
        Assert.Contains("zero one two", (await api.GetAsync("timelines/home/statuses.json")).Text);
        Assert.Equal("p {}", (await api.GetAsync("custom.css")).Text);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_cancelled_restore_leaves_the_folder_as_it_was(bool existed)
    {
        await BackUpAsync("");
        Directory.CreateDirectory(existed ? Target : scratch.File("elsewhere"));

        Assert.Throws<OperationCanceledException>(() => BackupArchive.Restore(Archive, Target, new(canceled: true)));

        var left = Directory.GetFileSystemEntries(scratch.File("elsewhere"), "*", SearchOption.AllDirectories);
        Assert.Equal(existed ? [Target] : [], left);
    }

    [Fact]
    public void Until_it_is_whole_a_new_folder_is_absent_and_an_existing_one_is_refused()
    {
        Assert.False(NewDataFolder.Create(Target, ownerOf: Archive, _ => Directory.Exists(Target)));

        var refusals = NewDataFolder.Create(Target, ownerOf: Archive, staging =>
        {
            LiteStore.Open(staging).Dispose();
            return new[]
            {
                Assert.Throws<RefusedException>(() => LiteStore.Open(Target)),
                Assert.Throws<RefusedException>(() => LiteStore.Check(Target)),
            };
        });

        Assert.All(refusals, refusal => Assert.Contains("has not finished", refusal.Message));
        Assert.Empty(LiteStore.Check(Target).Problems);
    }

    [Fact]
    public async Task A_restore_goes_into_a_new_disk_and_over_what_a_killed_one_left()
    {
        await BackUpAsync("");
        Directory.CreateDirectory($"{Target}/lost+found");
        LiteStore.Open($"{Target}/{NewDataFolder.StagingName}").Dispose();

        BackupArchive.Restore(Archive, Target);

        Assert.Empty(LiteStore.Check(Target).Problems);
    }

    private static Task<Server> StartAsync(string folder, Dictionary<string, string>? environment = null)
    {
        var options = new StartOptions
        {
            DataFolder = folder,
            Port = "0",
            Environment = environment ?? [],
        };
        return Server.StartAsync(ServerConfiguration.Load(options), replaceServices: LoopbackNetwork.Use);
    }

    private async Task BackUpAsync(
        string settings,
        Dictionary<string, string>? environment = null,
        bool secrets = false
    )
    {
        var folder = Directory.CreateDirectory(scratch.File("data")).FullName;
        await File.WriteAllTextAsync($"{folder}/config.json", $$"""{ "BusyBird": { {{settings}} } }""");
        await using var server = await StartAsync(folder, environment);
        await server.Services.GetRequiredService<BackupMaker>().WriteAsync(Archive, secrets, default);
    }
}
