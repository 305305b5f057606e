using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Sources;
using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.Tests.Sources.Contract;

/// <summary>An inclusive <c>max_id</c>, short pages, and the reset in Unix seconds.</summary>
internal sealed class TwitterStandIn(bool xml) : StandInNetwork
{
    protected override string Path => $"/api/statuses/home_timeline.{Format}";

    private string Format => xml ? "xml" : "json";

    protected override SourceSettings Prepare() =>
        new()
        {
            Type = "twitter",
            Url = Site.Url("/api/"),
            Format = Format,
            Token = Token,
        };

    protected override void SayLimited(IHeaderDictionary headers, DateTimeOffset until)
    {
        headers["x-rate-limit-remaining"] = "0";
        headers["x-rate-limit-reset"] = $"{until.ToUnixTimeSeconds()}";
    }

    protected override string List(HttpContext context)
    {
        var maxId = Number(context.Request, "max_id", int.MaxValue);

        // Twitter leaves out deleted tweets after it has counted, so a page may be shorter than was asked for.
        var count = Number(context.Request, "count", 20) - 13;
        var page = Posts.Where(post => post <= maxId).Take(count);
        return xml
            ? $"<statuses type=\"array\">{string.Concat(page.Select(ToXml))}</statuses>"
            : Json(page.Select(ToJson));
    }

    private object ToJson(int post) =>
        new
        {
            id = post,
            created_at = StatusTime.Format(TimeOf(post)),
            text = TextOf(post),
        };

    private string ToXml(int post)
    {
        var createdAt = StatusTime.Format(TimeOf(post));
        return $"<status><id>{post}</id><created_at>{createdAt}</created_at><text>{TextOf(post)}</text></status>";
    }
}
