namespace BusyBirdNet.BrowserTests.Drivers;

/// <summary>Key presses and clicks, in the form that WebDriver and WebDriver BiDi share.</summary>
internal static class InputActions
{
    private static readonly Dictionary<string, string> CodesByKeyName = new()
    {
        ["Shift"] = "\uE008",
        ["PageUp"] = "\uE00E",
        ["PageDown"] = "\uE00F",
    };

    public static object[] Press(string[] keys)
    {
        var codes = keys.Select(key => CodesByKeyName.GetValueOrDefault(key, key)).ToList();
        var presses = codes.Select(value => new { type = "keyDown", value });
        var releases = codes.Select(value => new { type = "keyUp", value }).Reverse();
        return [Source("key", presses.Concat(releases))];
    }

    public static object[] Click(int x, int y)
    {
        var move = new
        {
            type = "pointerMove",
            x,
            y,
        };
        var press = new { type = "pointerDown", button = 0 };
        var release = new { type = "pointerUp", button = 0 };
        return [Source("pointer", [move, press, release])];
    }

    private static object Source(string type, IEnumerable<object> actions) =>
        new
        {
            type,
            id = type,
            actions,
        };
}
