using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Sending;

/// <summary>Turns a network's refusal of an account's request into an error that quotes the network.</summary>
internal static partial class SendErrors
{
    private const int MaxQuoteLength = 300;

    public static SourceException Of(SourceSettings settings, FetchRequest request, FetchResponse response)
    {
        var json = ApiReplies.Parse(response.Body);
        var serverText = json is { } reply ? ServerErrorText.Find(reply) : FindNonJsonError(response);

        // The Authorization header may hold a session's token, which the settings do not have.
        var authorization = request.Credentials.Authorization(HttpMethod.Post, request.Target.Address);
        var credential = authorization?.Split(' ', 2)[^1];
        var quote = ServerErrorText.Quote(serverText, settings, MaxQuoteLength, extraSecret: credential);
        var meaning = response.Status switch
        {
            >= 300 and < 400 =>
                ", a redirect, which is not followed when sending; put the server's present address in the source",
            401 => ": it wants a login, or a new one",
            403 when serverText is null => ": the login may lack the right to write",
            420 or 429 => ": it has had too many requests",
            _ => "",
        };
        return new SourceException($"{FetchErrors.Site(response.Address)} answered {response.Status}{meaning}.{quote}")
        {
            Status = response.Status,
            Code = json?.Text("error"),
            NeedsLogin = response.Status == 401,
        };
    }

    // Registries answer in plain text, and Twitter's first API in XML.
    private static string? FindNonJsonError(FetchResponse response)
    {
        var text = Encoding.UTF8.GetString(response.Body).Trim();
        var xmlError = XmlError().Match(text);
        if (xmlError.Success)
        {
            return WebUtility.HtmlDecode(xmlError.Groups[1].Value);
        }

        // A page of HTML, or broken JSON, says no more than its status.
        return text.Length == 0 || text[0] is '<' or '{' ? null : text;
    }

    [GeneratedRegex("<error(?: [^<>]{0,200})?>([^<]+)</error>")]
    private static partial Regex XmlError();
}
