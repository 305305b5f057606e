using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Api;

internal static class ImportRoutes
{
    public static void MapImport(this IEndpointRouteBuilder routes) => routes.MapPost("/api/timelines/{name}/import", ImportAsync).Needs(Scope.Write);

    private static async Task<IResult> ImportAsync(string name, HttpRequest request, Reach reach, Intake intake, Limits limits, TimeProvider clock)
    {
        var timeline = reach.Require(name);
        var bytes = await request.ReadBytesAsync();
        if (FeedFile.Read(bytes.ToArray(), clock.GetUtcNow()) is { } items)
        {
            return Replies.Count(await intake.AddAsync(timeline, items));
        }

        return Replies.Count(await intake.AddAsync(timeline, StatusJson.Read(bytes, "The file is no RSS, Atom or JSON feed, and", limits, request.Charset())));
    }
}
