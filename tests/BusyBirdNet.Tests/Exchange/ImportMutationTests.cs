using System.Net;
using BusyBirdNet.Tests.Mutation;

namespace BusyBirdNet.Tests.Exchange;

public sealed class ImportMutationTests(ImportServer shared) : ImportTest(shared)
{
    [Fact]
    public Task A_damaged_export_is_imported_or_refused()
    {
        string[] files =
        [
            Sample("starred.json"),
            Sample("outbox.json"),
            JsonImportTests.Feedbin,
            JsonImportTests.Miniflux,
            "http://127.0.0.1:9/owls.xml birds \"~Owl Post\"\n# resting\nhttp://127.0.0.1:9/keels.xml - Keels",
            "Account address,Show boosts\nwren@127.0.0.1:9,true\nfinch@127.0.0.1:9,true",
            "Id,Url,Title\nUCa,http://127.0.0.1:9/channel/UCa,\"Knots, tied\"",
        ];
        return new Trial(40, files).RunAsync(IsTakenAsync);
    }

    [Fact]
    public Task A_damaged_archive_or_store_is_imported_or_refused()
    {
        (string, string)[] files = [("outbox.json", Sample("outbox.json")), ("likes.json", "{}")];
        var trial = new Trial(30)
        {
            Samples =
            [
                File.ReadAllBytes(SamplePath("statuses.sqlite3")),
                ArchiveImportTests.Pack("zip", files),
                ArchiveImportTests.Pack("tar", files),
                ArchiveImportTests.Pack("tar.gz", files),
            ],
            LeastTaken = 0,
        };
        return trial.RunAsync(IsTakenAsync);
    }

    private async Task<bool> IsTakenAsync(byte[] file)
    {
        var reply = await ImportAsync(file, "&flat=1");
        Assert.True(reply.Status < HttpStatusCode.InternalServerError, reply.Text);
        return reply.Error is null;
    }
}
