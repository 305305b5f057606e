using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;
using BusyBirdNet.Web;

namespace BusyBirdNet.Exchange;

/// <summary>The route that imports a file of statuses or of sources.</summary>
internal static class ImportRoutes
{
    public static void MapImport(this IEndpointRouteBuilder routes) =>
        routes.MapPost("/api/timelines/{name}/import", ImportAsync).RequireScope(Scope.Write);

    private static async Task<IResult> ImportAsync(
        string name,
        HttpRequest request,
        AllowedTimelines timelines,
        Importer importer
    )
    {
        var timeline = timelines.Require(name);
        var options = ReadOptions(request);
        var file = await request.ReadBytesAsync();
        var result = await importer.ImportAsync(timeline, file, options, request.HttpContext.User);
        return Replies.Json(ToReply(result));
    }

    /// <summary>Has only the keys that apply, so that a plain import answers as a post does.</summary>
    private static Dictionary<string, object?> ToReply(ImportResult result)
    {
        var reply = new Dictionary<string, object?> { ["error"] = null, ["count"] = result.Count };
        if (result.Known is not null)
        {
            reply["known"] = result.Known;
        }

        if (result.Statuses is not null)
        {
            reply["statuses"] = result.Statuses;
        }

        if (result.Known is not null || result.Problems is { Count: > 0 })
        {
            reply["problems"] = result.Problems;
        }

        return reply;
    }

    private static ImportOptions ReadOptions(HttpRequest request)
    {
        var query = new QueryValues(request);
        var url = ParseUrl(NonEmpty("url"));
        var charset = NonEmpty("charset") ?? request.Charset();
        var user = NonEmpty("user")?.TrimStart('@');
        return new ImportOptions(new FileHints(charset, url, user), IsOn("paused"), IsOn("flat"), NonEmpty("into"))
        {
            Learn = IsOn("learn"),
        };

        string? NonEmpty(string key) => string.IsNullOrEmpty(query[key]) ? null : query[key];

        bool IsOn(string key) => query.Flag(key) && query[key] != "false";
    }

    private static Uri? ParseUrl(string? text)
    {
        if (text is null)
        {
            return null;
        }

        return WebAddress.Parse(text)
            ?? throw new RefusedException("url must be an address that starts with https:// or http://.");
    }
}
