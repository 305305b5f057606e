using System.Formats.Tar;
using System.IO.Compression;
using System.Net;
using System.Text;
using BusyBirdNet.Cli;
using BusyBirdNet.Core;
using BusyBirdNet.Exchange;
using BusyBirdNet.Tests.Support;
using Microsoft.Extensions.Time.Testing;

namespace BusyBirdNet.Tests.Exchange;

public sealed class ArchiveImportTests(ImportServer shared) : ImportTest(shared)
{
    private static readonly (string Name, string Content)[] MastodonFiles =
    [
        ("media_attachments/files/1.png", "not a picture"),
        ("outbox.json", Sample("outbox.json")),
        ("likes.json", """{"type":"OrderedCollection","orderedItems":["https://m.example/1"]}"""),
        ("bookmarks.json", """{"type":"OrderedCollection","orderedItems":[]}"""),
        ("actor.json", """{"id":"https://example.org/users/wren","type":"Person"}"""),
    ];

    [Theory]
    [InlineData("zip")]
    [InlineData("tar")]
    [InlineData("tar.gz")]
    public async Task Mastodons_archive_gives_its_posts_and_names_the_likes_that_it_leaves_out(string format)
    {
        var archive = Pack(format, MastodonFiles);
        var reply = await ImportAsync(archive);

        Assert.Equal(["mastodon:example.org:1"], await Api.IdsAsync());
        Assert.Contains("'likes.json' was left out", Assert.Single(ProblemsOf(reply)));
        Assert.Equal(0, (await ImportAsync(archive)).Count);
    }

    [Fact]
    public async Task The_command_reads_an_archive_of_sources_and_articles_from_its_input()
    {
        var archive = Pack(
            "zip",
            ("starred_2026-09-01.json", Sample("starred.json")),
            ("__MACOSX/._feeds.opml", "junk"),
            ("feeds_2026-09-01.opml.xml", "<opml><body><outline xmlUrl='http://127.0.0.1:9/f'/></body></opml>")
        );

        var run = await ServerProcess.RunAsync(
            ["import", "home", "--paused", "--server", $"{Server.Address}"],
            archive
        );

        Assert.Equal((0, "Added 1 source and 2 statuses.\n"), (run.Code, run.Output));
    }

    [Fact]
    public async Task Takeouts_subscriptions_are_found_in_any_language()
    {
        var archive = Pack(
            "zip",
            ("Takeout/YouTube und YouTube Music/Kommentare/Kommentare.csv", "Kanal-ID,Text\nUCa,Hallo"),
            (
                "Takeout/YouTube und YouTube Music/Abos/Abos.csv",
                "ID,URL,Titel\nUCa,http://127.0.0.1:9/channel/UCa,Knoten"
            )
        );

        Assert.Equal("""{"error":null,"count":1,"known":0,"problems":[]}""", (await ImportAsync(archive)).Text);
    }

    [Fact]
    public async Task One_compressed_file_is_read_whatever_its_name()
    {
        Assert.Equal(1, (await ImportAsync(Gzip("""{"text":"a"}"""u8.ToArray()))).Count);
        Assert.Equal(1, (await ImportAsync(Pack("zip", ("notes.txt", """{"text":"b"}""")))).Count);
    }

    [Theory]
    [InlineData("zip")]
    [InlineData("tar.gz")]
    [InlineData("gz")]
    public async Task An_archive_that_is_cut_off_is_refused(string format)
    {
        var lines = string.Concat(Enumerable.Range(0, 500).Select(id => $$"""{"id":{{id}},"text":"{{id * 7919}}"}"""));
        var archive = format == "gz" ? Gzip(Encoding.UTF8.GetBytes(lines)) : Pack(format, ("outbox.json", lines));

        (await ImportAsync(archive[..(archive.Length / 2)])).AssertRefused(HttpStatusCode.BadRequest, "cut off");
        Assert.Empty(await Api.IdsAsync());
    }

    [Fact]
    public async Task An_archive_without_a_known_file_or_with_a_bad_one_is_told_so()
    {
        var unknown = await ImportAsync(Pack("zip", ("a.txt", "a"), ("b.txt", "b")));
        unknown.AssertRefused(HttpStatusCode.BadRequest, "has no outbox.json");

        var bad = await ImportAsync(Pack("zip", ("outbox.json", "{oops"), ("b.txt", "b")));
        bad.AssertRefused(HttpStatusCode.BadRequest, "the file 'outbox.json' was refused");
    }

    [Fact]
    public async Task A_file_that_unpacks_beyond_the_limit_is_refused()
    {
        using var archive = new MemoryStream(Gzip(new byte[2 * 1024 * 1024]));

        var refusal = await Assert.ThrowsAsync<RefusedException>(() =>
            UploadParts.SendAsync(archive, new Limits { RequestMiB = 1 }, new ImportProgress(), _ =>
                throw new IOException()
            )
        );

        Assert.Contains("larger than 1 MiB", refusal.Message);
    }

    [Fact]
    public async Task A_long_list_goes_in_parts_that_each_know_it_is_starred_and_progress_is_printed()
    {
        var words = new string('x', 1_000);
        var items = Enumerable
            .Range(0, 2_000)
            .Select(id => $$$"""{"id":"{{{id}}}","published":1700000000,"summary":{"content":"{{{words}}}"}}""");
        var file = $$"""{"items":[{{string.Join(',', items)}}],"id":"user/-/state/com.google/starred"}""";
        using var input = new MemoryStream(Encoding.UTF8.GetBytes(file));
        using var printed = new StringWriter();
        var progress = new ImportProgress();
        var clock = new FakeTimeProvider();
        var reporter = new ImportReporter(progress, printed, clock);

        var result = await UploadParts.SendAsync(input, new Limits(), progress, async part =>
        {
            Assert.InRange(part.Bytes.Length, 1, 1024 * 1024);
            reporter.Tick();
            clock.Advance(TimeSpan.FromSeconds(5));
            return new ImportResult((await ImportAsync(part.Bytes.ToArray())).Count);
        });

        Assert.Equal(2_000, result.Count);
        Assert.Equal(2_000, (await Api.IdsAsync("count=9999&q=is:starred")).Length);
        Assert.Matches(
            @"^Importing… 4\d%, 9\d\d added \(5 s\)\s+Importing… 9\d%, 1,8\d\d added \(10 s\)\s+$",
            $"{printed}"
        );
    }

    [Fact]
    public async Task A_running_import_is_reported_each_second_until_it_ends()
    {
        var import = new TaskCompletionSource<ImportResult>();
        var clock = new FakeTimeProvider();
        var watched = ImportProgress.WatchAsync(import.Task, clock, () => import.SetResult(new ImportResult(3)));
        Assert.False(watched.IsCompleted);

        clock.Advance(TimeSpan.FromSeconds(1));

        Assert.Equal(3, (await watched.WaitAsync(Waiting.Deadline, TestContext.Current.CancellationToken)).Count);
    }

    internal static byte[] Pack(string format, params (string Name, string Content)[] files) =>
        format switch
        {
            "zip" => Zip(files),
            "tar" => Tar(files),
            _ => Gzip(Tar(files)),
        };

    private static byte[] Zip((string Name, string Content)[] files)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, content) in files)
            {
                using var entry = zip.CreateEntry(name).Open();
                entry.Write(Encoding.UTF8.GetBytes(content));
            }
        }

        return bytes.ToArray();
    }

    private static byte[] Tar((string Name, string Content)[] files)
    {
        using var bytes = new MemoryStream();
        using (var tar = new TarWriter(bytes))
        {
            foreach (var (name, content) in files)
            {
                using var data = new MemoryStream(Encoding.UTF8.GetBytes(content));
                tar.WriteEntry(new UstarTarEntry(TarEntryType.RegularFile, name) { DataStream = data });
            }
        }

        return bytes.ToArray();
    }

    private static byte[] Gzip(byte[] content)
    {
        using var bytes = new MemoryStream();
        using (var gzip = new GZipStream(bytes, CompressionLevel.Fastest))
        {
            gzip.Write(content);
        }

        return bytes.ToArray();
    }
}
