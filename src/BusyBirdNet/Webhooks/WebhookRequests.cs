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

/// <summary>Builds the HTTP request that a webhook receives, in its JSON or its text format.</summary>
internal static class WebhookRequests
{
    private const int MaxTitleLength = 100;
    private const int LinkLengthLimit = 2_000;

    /// <param name="omittedCount">How many more statuses a text notification stands for.</param>
    public static HttpRequestMessage Create(
        WebhookSettings settings,
        string timeline,
        IReadOnlyList<Status> statuses,
        int omittedCount
    )
    {
        var request = new HttpRequestMessage(HttpMethod.Post, settings.Url);
        if (!string.IsNullOrEmpty(settings.Token))
        {
            request.Headers.Authorization = new AuthenticationHeaderValue("Bearer", settings.Token);
        }

        if (settings.Format == WebhookFormat.Json)
        {
            SetJsonBody(request, timeline, statuses);
        }
        else
        {
            SetNotification(request, timeline, statuses[0], omittedCount);
        }

        return request;
    }

    private static void SetJsonBody(HttpRequestMessage request, string timeline, IReadOnlyList<Status> statuses)
    {
        var body = new { timeline, statuses = statuses.Select(status => status.ToJson()) };
        var json = JsonSerializer.Serialize(body, SettingsJson.Options);
        request.Content = new StringContent(json, Encoding.UTF8, "application/json");
    }

    private static void SetNotification(HttpRequestMessage request, string timeline, Status status, int omittedCount)
    {
        var json = status.ToElement();
        var more = omittedCount > 0 ? $"\n…and {omittedCount} more" : "";
        request.Content = new StringContent(Headline.Of(json) + more);

        var author = status.Entry.Author;
        var title = author.Length > 0 ? $"{timeline}: {author}" : timeline;
        request.Headers.Add("Title", EncodeHeader(Excerpt.Line(title, MaxTitleLength)));

        var link = WebAddress.Parse(json.Shown().Permalink())?.AbsoluteUri;
        if (link is not null && link.Length < LinkLengthLimit && Ascii.IsValid(link))
        {
            request.Headers.Add("Click", link);
        }
    }

    // A header must be ASCII, so any other text is encoded as RFC 2047 says.
    private static string EncodeHeader(string text) =>
        Ascii.IsValid(text) ? text : $"=?UTF-8?B?{Convert.ToBase64String(Encoding.UTF8.GetBytes(text))}?=";
}
