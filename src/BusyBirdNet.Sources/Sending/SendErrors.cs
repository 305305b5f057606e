using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Sending;

/// <summary>A network's no, in its own words.</summary>
internal static partial class SendErrors
{
    public static SourceException Of(SourceSettings settings, FetchRequest request, FetchResponse answer)
    {
        var json = ApiReplies.Parse(answer.Body);
        var said = json is { } reply ? ApiReplies.Said(reply) : Unstructured(answer);
        var header = request.Credentials.Authorization(HttpMethod.Post, request.Target.Address)?.Split(' ', 2)[^1];
        var words = said is null
            ? ""
            : $" It said: {Excerpt.Line(ApiReplies.Masked(said, settings.Secrets().Prepend(header).OfType<string>()), 300)}";
        var meaning = answer.Status switch
        {
            >= 300 and < 400 =>
                ", a redirect, which is not followed when sending; put the server's present address in the source",
            401 => ": it wants a login, or a new one",
            403 when said is null => ": the login may lack the right to write",
            420 or 429 => ": it has had too many requests",
            _ => "",
        };
        return new SourceException($"{FetchErrors.Site(answer.Address)} answered {answer.Status}{meaning}.{words}")
        {
            Status = answer.Status,
            Code = json?.Text("error"),
            NeedsLogin = answer.Status == 401,
        };
    }

    // Registries answer in plain text, and Twitter's first API in XML. A page of HTML says no more than its status.
    private static string? Unstructured(FetchResponse answer)
    {
        var text = Encoding.UTF8.GetString(answer.Body).Trim();
        return XmlError().Match(text) is { Success: true } found ? WebUtility.HtmlDecode(found.Groups[1].Value)
            : text is "" or ['<' or '{', ..] ? null
            : text;
    }

    [GeneratedRegex("<error(?: [^<>]{0,200})?>([^<]+)</error>")]
    private static partial Regex XmlError();
}
