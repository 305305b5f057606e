using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Exchange;
using Microsoft.JSInterop;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>
/// How an import from the welcome page went. That page goes away with the first source, so the tab keeps the report
/// for the Sources page to show. A browser that refuses storage shows none.
/// </summary>
internal sealed record ImportReport(string Summary, IReadOnlyList<string> Problems)
{
    private const string StorageKey = "bb-import-report";

    // The report must fit in one message from the browser, which is at most 32 KiB.
    private const int MaxProblems = 20;
    private const int MaxProblemLength = 200;

    public static ImportReport Of(ImportResult result)
    {
        var problems = (result.Problems ?? []).Take(MaxProblems);
        return new ImportReport(result.Summary(), [.. problems.Select(text => Excerpt.Line(text, MaxProblemLength))]);
    }

    /// <summary>Returns the tab's report, if it has one, and removes it.</summary>
    public static async Task<ImportReport?> TakeAsync(IJSRuntime browser)
    {
        try
        {
            var json = await browser.InvokeAsync<string?>("sessionStorage.getItem", StorageKey);
            if (json is null)
            {
                return null;
            }

            await browser.TryInvokeAsync("sessionStorage.removeItem", StorageKey);
            return JsonSerializer.Deserialize<ImportReport>(json);
        }
        catch (Exception exception) when (exception is JsonException || BrowserCalls.IsFailure(exception))
        {
            return null;
        }
    }

    public Task KeepAsync(IJSRuntime browser) =>
        browser.TryInvokeAsync("sessionStorage.setItem", StorageKey, JsonSerializer.Serialize(this));
}
