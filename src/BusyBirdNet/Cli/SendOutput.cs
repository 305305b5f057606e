using System.Text.Json;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sending;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Cli;

/// <summary>The lines that the subcommands of <c>send</c> print for the server's replies.</summary>
internal static class SendOutput
{
    public static IEnumerable<string> FormatAccounts(JsonElement accounts) =>
        accounts
            .EnumerateArray()
            .SelectMany(FormatAccount)
            .DefaultIfEmpty("There is no account; give a source its login, or set Twtxt.Nick in the configuration.");

    public static IEnumerable<string> FormatPost(JsonElement reply) => Output.FormatStatus(reply.Field("status"));

    public static IEnumerable<string> FormatThread(JsonElement reply)
    {
        var lines = reply.Items("statuses").SelectMany(Output.FormatStatus);
        return reply.Text("problem") is { } problem ? lines.Append($"More could not be read: {problem}") : lines;
    }

    public static IEnumerable<string> FormatResults(JsonElement reply) =>
        reply.Items("results").Select(json => json.Deserialize<SendResult>(SettingsJson.Options)!).Select(FormatResult);

    public static IEnumerable<string> FormatDryRun(JsonElement reply) =>
        reply.Items("accounts").Select(json => json.Deserialize<Fit>(SettingsJson.Options)!).Select(FormatFit);

    private static IEnumerable<string> FormatAccount(JsonElement account)
    {
        var limitNote = account.Text("limit") is { } limit ? $"  (up to {limit})" : "";
        yield return $"{account.Text("id")}  {account.Text("type"), -11}  {account.Text("name")}{limitNote}";

        var actions = account.Items("actions").Select(action => action.Text());
        yield return $"    {string.Join(", ", actions)}";
    }

    private static string FormatResult(SendResult result)
    {
        string?[] parts = [$"{result.Name}: {result.Summary()}", result.Id, result.Url, result.Error];
        return string.Join("  ", parts.OfType<string>());
    }

    private static string FormatFit(Fit fit)
    {
        if (fit.Problem is not null)
        {
            return fit.Problem;
        }

        var verdict = fit.IsCrosspost ? "Would go as a post of its own" : "Can be sent";
        var length = fit.Length is null ? "" : $"; length {fit.Length}";
        var limit = fit.Limit is null ? "" : $" of {fit.Limit}";
        return $"{fit.Name}: {verdict}{length}{limit}.";
    }
}
