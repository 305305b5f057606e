namespace BusyBirdNet.BrowserTests.Drivers;

/// <summary>One tab of a browser. Keys and clicks are real input, so they have their default effects.</summary>
internal interface IBrowserDriver : IAsyncDisposable
{
    /// <summary>May return before the page is shown.</summary>
    Task GoToAsync(string address);

    /// <summary>May return before the earlier page is shown.</summary>
    Task BackAsync();

    /// <summary>May return before the page is shown again.</summary>
    Task ReloadAsync();

    /// <param name="expression">JavaScript that gives a string, or a promise of one.</param>
    /// <exception cref="DriverException">The script threw, or its page has gone.</exception>
    Task<string> EvaluateAsync(string expression);

    /// <summary>Presses the keys in order, then releases them all.</summary>
    /// <param name="keys">Each is a character, or "Shift", "PageUp" or "PageDown".</param>
    Task PressAsync(params string[] keys);

    Task ClickAsync(int x, int y);

    /// <summary>Sets the size of the part of the window that shows the page.</summary>
    Task ResizeAsync(int width, int height);
}
