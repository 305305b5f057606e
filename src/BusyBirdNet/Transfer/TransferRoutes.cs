using System.Security.Cryptography;
using System.Text;
using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Web;

namespace BusyBirdNet.Transfer;

/// <summary>The receiving end of a transfer. It keeps the origin's cursor with the statuses, so a transfer resumes from any machine.</summary>
internal static class TransferRoutes
{
    private const string Kind = "transfers";

    public static void MapTransfer(this IEndpointRouteBuilder routes)
    {
        var group = routes.MapGroup("/timelines/{name}/transfer.json").RequireScope(Scope.Write);
        group.MapGet("", (string name, HttpRequest request, AllowedTimelines reach, IDocumentStore documents) =>
            Replies.Json(
                new
                {
                    Error = default(string),
                    Cursor = documents.Read<string>(Kind, Key(reach.Require(name), new QueryValues(request))),
                    reach.Require(name).Settings.KeepAcked,
                }
            )
        );
        group.MapPost("", PostAsync);
    }

    private static async Task<IResult> PostAsync(
        string name,
        HttpRequest request,
        AllowedTimelines reach,
        Intake intake,
        IDocumentStore documents,
        Limits limits
    )
    {
        var (timeline, query) = (reach.Require(name), new QueryValues(request));
        var cursor = query["cursor"] is { Length: > 200 }
            ? throw query.Bad("cursor", "at most 200 characters")
            : query["cursor"];
        var added = await intake.TakeOverAsync(
            timeline,
            StatusJson.Read(await request.ReadBytesAsync(), "The body", limits, request.Charset()),
            query.Flag("mirror")
        );
        if (cursor is not null)
        {
            await documents.WriteAsync(Kind, Key(timeline, query), cursor);
        }

        return Replies.Count(added);
    }

    private static string Key(Timeline timeline, QueryValues query) =>
        $"{timeline.Id}-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(query["from"] ?? "")))[..32]}";
}
