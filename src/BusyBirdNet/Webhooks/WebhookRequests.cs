using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Text;

namespace BusyBirdNet.Webhooks;

/// <summary>What a webhook is sent.</summary>
internal static class WebhookRequests
{
    /// <param name="others">How many more statuses a text call stands for.</param>
    public static HttpRequestMessage Make(
        WebhookSettings settings,
        string timeline,
        IReadOnlyList<Status> statuses,
        int others
    )
    {
        var request = new HttpRequestMessage(HttpMethod.Post, settings.Url);
        request.Headers.Authorization = string.IsNullOrEmpty(settings.Token)
            ? null
            : new AuthenticationHeaderValue("Bearer", settings.Token);
        if (settings.Format == WebhookFormat.Json)
        {
            request.Content = new StringContent(
                JsonSerializer.Serialize(
                    new { timeline, statuses = statuses.Select(status => status.ToJson()) },
                    SettingsJson.Options
                ),
                Encoding.UTF8,
                "application/json"
            );
            return request;
        }

        var (json, author) = (statuses[0].ToElement(), statuses[0].Entry.Author);
        request.Content = new StringContent(Headline.Of(json) + (others > 0 ? $"\n…and {others} more" : ""));
        request.Headers.Add(
            "Title",
            HeaderText(Excerpt.Line(author.Length > 0 ? $"{timeline}: {author}" : timeline, 100))
        );
        if (WebAddress.Parse(json.Shown().Permalink())?.AbsoluteUri is { Length: < 2_000 } page && Ascii.IsValid(page))
        {
            request.Headers.Add("Click", page);
        }

        return request;
    }

    // A header is ASCII; RFC 2047 carries the rest.
    private static string HeaderText(string text) =>
        Ascii.IsValid(text) ? text : $"=?UTF-8?B?{Convert.ToBase64String(Encoding.UTF8.GetBytes(text))}?=";
}
