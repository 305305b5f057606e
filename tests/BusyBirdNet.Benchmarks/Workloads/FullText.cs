using System.Globalization;
using System.Text.Json;
using BusyBirdNet.Benchmarks.Baselines;
using BusyBirdNet.Benchmarks.Driving;
using BusyBirdNet.Benchmarks.Readers;
using BusyBirdNet.Core.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.Benchmarks.Workloads;

/// <summary>How well the server takes articles out of real pages, beside SmartReader on the same pages.</summary>
internal static class FullText
{
    private const int IdsPerRequest = 50;

    public static async Task RunAsync()
    {
        if (Environment.GetEnvironmentVariable(SavedPages.FolderVariable) is not { Length: > 0 } folder)
        {
            await Console.Error.WriteLineAsync($"Skipped fulltext, as {SavedPages.FolderVariable} names no folder.");
            return;
        }

        var labelled = SavedPages.ReadTrafilatura(folder);
        var ours = await ExtractAsync(labelled);
        var theirs = ExtractWithBaseline(labelled);
        Table.Section($"Labelled passages of {labelled.Count} pages", "Server", "SmartReader");
        Report(ScorePassages(labelled, ours), ScorePassages(labelled, theirs));

        var tests = SavedPages.ReadReadability(folder);
        ours = await ExtractAsync(tests);
        Table.Section($"Agreement with Readability on {tests.Count} of its test pages", "Server", "SmartReader");
        Report(ScoreShingles(tests, ours), ScoreShingles(tests, ExtractWithBaseline(tests)));
    }

    private static List<string> ExtractWithBaseline(List<SavedPage> pages) =>
        pages.ConvertAll(page => SavedPages.TextOf(PlainSmartReader.Extract(page.File)));

    private static void Report(Score ours, Score theirs)
    {
        Table.LeadRow("Precision", ours.Precision, theirs.Precision);
        Table.LeadRow("Recall", ours.Recall, theirs.Recall);
        Table.LeadRow("F1", ours.F1, theirs.F1);
    }

    private static Score ScorePassages(List<SavedPage> pages, List<string> texts)
    {
        double found = pages.Zip(texts).Sum(pair => pair.First.With.Count(pair.Second.Contains));
        var foundWrongly = pages.Zip(texts).Sum(pair => pair.First.Without.Count(pair.Second.Contains));
        return new Score(found / (found + foundWrongly), found / pages.Sum(page => page.With.Length));
    }

    private static Score ScoreShingles(List<SavedPage> pages, List<string> texts)
    {
        var scores = pages.Zip(texts, (page, text) => ScoreOnePage(page.Expected!, text)).ToList();
        return new Score(scores.Average(score => score.Precision), scores.Average(score => score.Recall));
    }

    private static Score ScoreOnePage(string expectedText, string text)
    {
        var expected = SavedPages.ShinglesOf(expectedText);
        var given = SavedPages.ShinglesOf(text);
        double shared = given.Count(expected.Contains);
        return new Score(shared / given.Count, shared / expected.Count);
    }

    /// <summary>Subscribes to a feed that links to the pages, and asks for every item's full text.</summary>
    private static async Task<List<string>> ExtractAsync(List<SavedPage> pages)
    {
        await using var site = await StartSiteAsync(pages);
        using var server = await Instance.StartAsync();
        var added = await server.AskAsync(
            "POST",
            "/api/timelines/home/sources",
            new { url = site.Urls.First() + "/feed" }
        );
        await server.AskAsync("POST", $"/api/sources/{JsonElement.Parse(added).Text("id")}/refresh");

        async Task<List<JsonElement>> ListAsync() =>
            [
                .. JsonElement
                    .Parse(await server.AskAsync("GET", $"statuses.json?count={pages.Count}"))
                    .Items("statuses"),
            ];

        foreach (var batch in (await ListAsync()).Chunk(IdsPerRequest))
        {
            await server.AskAsync("POST", "fulltext.json", new { ids = batch.Select(status => status.Text("id")) });
        }

        var details = (await ListAsync()).ConvertAll(status => status.Field("busybird"));
        Subject.Expect(pages.Count, details.Count, "items");
        var inOrder = details.OrderBy(item => NumberIn(item.Text("status_permalink")!));
        return [.. inOrder.Select(item => SavedPages.TextOf(item.Text("html") ?? ""))];
    }

    private static int NumberIn(string address) => int.Parse(address.Split('/')[^1], CultureInfo.InvariantCulture);

    private static async Task<WebApplication> StartSiteAsync(List<SavedPage> pages)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        var site = builder.Build();

        var items = Enumerable.Range(0, pages.Count).Select(number => $"<item><link>/pages/{number}</link></item>");
        var feed = $"<rss version=\"2.0\"><channel><title>Pages</title>{string.Concat(items)}</channel></rss>";
        site.Run(context =>
        {
            var path = context.Request.Path.Value!;
            if (!path.StartsWith("/pages/", StringComparison.Ordinal))
            {
                return context.Response.WriteAsync(feed);
            }

            context.Response.ContentType = "text/html";
            return context.Response.SendFileAsync(pages[NumberIn(path)].File);
        });
        await site.StartAsync();
        return site;
    }

    private sealed record Score(double Precision, double Recall)
    {
        public double F1 => 2 * Precision * Recall / (Precision + Recall);
    }
}
