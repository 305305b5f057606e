using Microsoft.JSInterop;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>Shows the short message at the bottom of the page, which outlives any component.</summary>
internal static class Toasts
{
    public static async Task TryShowToastAsync(this IJSRuntime browser, string text)
    {
        try
        {
            await using var module = await browser.InvokeAsync<IJSObjectReference>("import", "./js/toast.js");
            await module.InvokeVoidAsync("showToast", text);
        }
        catch (Exception exception) when (BrowserCalls.IsFailure(exception))
        {
            // The tab has gone, and there is no one to tell.
        }
    }
}
