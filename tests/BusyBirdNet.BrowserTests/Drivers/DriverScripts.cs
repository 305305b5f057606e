using System.Text.Json;

namespace BusyBirdNet.BrowserTests.Drivers;

/// <summary>Runs JavaScript in any browser's page.</summary>
internal static class DriverScripts
{
    public static async Task<T> ReadAsync<T>(this IBrowserDriver driver, string expression)
    {
        var json = await driver.EvaluateAsync($"(async () => JSON.stringify(await ({expression})))()");
        return JsonSerializer.Deserialize<T>(json)!;
    }

    public static Task RunAsync(this IBrowserDriver driver, string statements) =>
        driver.EvaluateAsync($"(async () => {{ {statements}; return ''; }})()");

    /// <summary>Waits until the condition holds, also while one page gives way to another.</summary>
    public static Task UntilAsync(this IBrowserDriver driver, string condition)
    {
        return Waiting.ForAsync(condition, DescribeAsync);

        async Task<string> DescribeAsync()
        {
            try
            {
                return await driver.ReadAsync<bool>($"Boolean({condition})") ? condition : "false";
            }
            catch (DriverException error)
            {
                return error.Message;
            }
        }
    }
}
