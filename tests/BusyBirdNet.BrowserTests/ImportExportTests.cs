using System.Text;

namespace BusyBirdNet.BrowserTests;

public sealed class ImportExportTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task Opml_is_uploaded_with_its_bad_outline_named_and_downloaded_again()
    {
        var page = await NewTabAsync(phone: true);
        await page.GotoAsync("sources");
        await page.GetByLabel("OPML's sources").SelectOptionAsync("paused");
        await UploadAsync(
            page,
            $"<opml><body><outline text='Birds'><outline text='Owls' xmlUrl='{Address}owls'/><outline text='Lost' type='rss'/></outline></body></opml>"
        );

        await Expect(page.GetByText("Added 1 source; 1 to look at.")).ToBeVisibleAsync();
        await Expect(page.Locator(".bb-problems")).ToContainTextAsync("'Lost': It has no xmlUrl");
        await PageQualityTests.CheckAsync(page);
        Assert.Contains($"xmlUrl=\"{Address}owls\"", await DownloadAsync(page, "Download sources"));
    }

    [Fact]
    public async Task A_timeline_is_downloaded_and_uploaded_into_another()
    {
        await Api.AddManyAsync(700);
        await Api.PutAsync("api/timelines/copy");
        var page = await NewTabAsync();
        await page.GotoAsync("timelines/home/settings");
        var file = await DownloadAsync(page, "Download statuses");
        await page.GotoAsync("timelines/copy/settings");

        await UploadAsync(page, "Dear diary");
        await Expect(page.GetByText("The file starts with 'Dear diary'")).ToBeVisibleAsync();
        await UploadAsync(page, file);
        await Expect(page.GetByText("Added 700 statuses.")).ToBeVisibleAsync();
    }

    private static async Task UploadAsync(IPage page, string file)
    {
        await Expect(page.GetByLabel("File to import")).ToBeEnabledAsync();

        var payload = new FilePayload
        {
            Name = "file",
            MimeType = "text/plain",
            Buffer = Encoding.UTF8.GetBytes(file),
        };
        await page.GetByLabel("File to import").SetInputFilesAsync(payload);
        await page.GetByRole(AriaRole.Button, new() { Name = "Import", Exact = true }).ClickAsync();
    }

    private static async Task<string> DownloadAsync(IPage page, string link)
    {
        await Expect(page.GetByLabel("File to import")).ToBeEnabledAsync();
        var download = await page.RunAndWaitForDownloadAsync(() => page.GetByText(link).ClickAsync());
        return await File.ReadAllTextAsync(await download.PathAsync());
    }
}
