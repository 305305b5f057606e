using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;
using BusyBirdNet.Web;

namespace BusyBirdNet.Exchange;

internal static class ImportRoutes
{
    public static void MapImport(this IEndpointRouteBuilder routes) =>
        routes.MapPost("/api/timelines/{name}/import", ImportAsync).RequireScope(Scope.Write);

    private static async Task<IResult> ImportAsync(
        string name,
        HttpRequest request,
        AllowedTimelines reach,
        Importer importer
    )
    {
        var (timeline, query) = (reach.Require(name), new QueryValues(request));
        string? Given(string key) => query[key] is { Length: > 0 } value ? value : null;
        bool Chosen(string key) => query.Flag(key) && query[key] != "false";

        var url = Given("url") is { } written
            ? WebAddress.Parse(written)
                ?? throw new RefusedException("url must be an address that starts with https:// or http://.")
            : null;
        var choices = new ImportOptions(
            new FileHints(Given("charset") ?? request.Charset(), url, Given("user")?.TrimStart('@')),
            Chosen("paused"),
            Chosen("flat")
        );
        var imported = await importer.ImportAsync(
            timeline,
            await request.ReadBytesAsync(),
            choices,
            request.HttpContext.User
        );
        return imported.Known is null
            ? Replies.Count(imported.Count)
            : Replies.Json(
                new
                {
                    Error = (string?)null,
                    imported.Count,
                    imported.Known,
                    imported.Problems,
                }
            );
    }
}
