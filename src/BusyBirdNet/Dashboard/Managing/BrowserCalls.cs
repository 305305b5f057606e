using Microsoft.AspNetCore.Components;
using Microsoft.JSInterop;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>Calls to the browser that a page can do without.</summary>
internal static class BrowserCalls
{
    /// <summary>Whether the browser refused a call, or has gone away.</summary>
    public static bool IsFailure(Exception exception) =>
        exception is JSException or JSDisconnectedException or OperationCanceledException;

    public static Task TryInvokeAsync(this IJSRuntime browser, string function, params object?[] arguments) =>
        IgnoreFailureAsync(browser.InvokeVoidAsync(function, arguments));

    /// <summary>Gives an element the focus, which also scrolls it into view.</summary>
    public static Task TryFocusAsync(this ElementReference element) => IgnoreFailureAsync(element.FocusAsync());

    private static async Task IgnoreFailureAsync(ValueTask call)
    {
        try
        {
            await call;
        }
        catch (Exception exception) when (IsFailure(exception))
        {
            // An exception that left a handler would end the page's live updates.
        }
    }
}
