using BusyBirdNet.Sources;
using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.Tests.Sources.Contract;

/// <summary>Paged by an id of its own, which is not the post's.</summary>
internal sealed class AppNetStandIn(bool pnut) : StandInNetwork
{
    public HashSet<int> Deleted { get; } = [];

    protected override string Path => pnut ? "/v1/posts/streams/me" : "/stream/0/posts/stream";

    protected override SourceSettings Prepare() =>
        new()
        {
            Type = pnut ? "pnut" : "appnet",
            Url = Site.Url(pnut ? "/v1/" : "/stream/0/"),
            Token = Token,
        };

    protected override string List(HttpContext context)
    {
        var beforeId = Number(context.Request, "before_id", int.MaxValue);
        var rest = Posts.Where(post => PaginationId(post) < beforeId).ToList();
        var page = rest.Take(Number(context.Request, "count", 20)).ToList();
        var meta = new
        {
            code = 200,
            more = rest.Count > page.Count,
            min_id = $"{PaginationId(page.LastOrDefault())}",
        };
        return Json(new { meta, data = page.Select(ToJson) });
    }

    private static int PaginationId(int post) => post * 7;

    private object ToJson(int post)
    {
        var isDeleted = Deleted.Contains(post);
        return new
        {
            id = $"{post}",
            pagination_id = $"{PaginationId(post)}",
            created_at = Iso(post),
            is_deleted = isDeleted,
            text = pnut || isDeleted ? null : TextOf(post),
            content = !pnut || isDeleted ? null : new { text = TextOf(post) },
        };
    }
}
