using System.Security.Cryptography;
using System.Text;
using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Web;

namespace BusyBirdNet.Transfer;

/// <summary>
/// The receiving end of a transfer. It stores the origin's cursor along with the statuses, so a transfer can resume
/// from any machine.
/// </summary>
internal static class TransferRoutes
{
    private const string DocumentKind = "transfers";
    private const int MaxCursorLength = 200;
    private const int OriginHashLength = 32;

    public static void MapTransfer(this IEndpointRouteBuilder routes)
    {
        var group = routes.MapGroup("/timelines/{name}/transfer.json").RequireScope(Scope.Write);
        group.MapGet("", GetState);
        group.MapPost("", ReceiveAsync);
    }

    private static IResult GetState(
        string name,
        HttpRequest request,
        AllowedTimelines timelines,
        IDocumentStore documents
    )
    {
        var timeline = timelines.Require(name);
        var reply = new
        {
            Error = (string?)null,
            Cursor = documents.Read<string>(DocumentKind, CursorKey(timeline, new QueryValues(request))),
            timeline.Settings.KeepAcked,
        };
        return Replies.Json(reply);
    }

    private static async Task<IResult> ReceiveAsync(
        string name,
        HttpRequest request,
        AllowedTimelines timelines,
        Intake intake,
        IDocumentStore documents,
        Limits limits
    )
    {
        var timeline = timelines.Require(name);
        var query = new QueryValues(request);
        var cursor = query["cursor"];
        if (cursor?.Length > MaxCursorLength)
        {
            throw query.Invalid("cursor", $"at most {MaxCursorLength} characters");
        }

        var statuses = StatusJson.Read(await request.ReadBytesAsync(), "The body", limits, request.Charset());
        var added = await intake.TakeOverAsync(timeline, statuses, query.Flag("mirror"));
        if (cursor is not null)
        {
            await documents.WriteAsync(DocumentKind, CursorKey(timeline, query), cursor);
        }

        return Replies.Count(added);
    }

    /// <summary>A timeline has one cursor for each origin.</summary>
    private static string CursorKey(Timeline timeline, QueryValues query)
    {
        var origin = Encoding.UTF8.GetBytes(query["from"] ?? "");
        var originHash = Convert.ToHexStringLower(SHA256.HashData(origin))[..OriginHashLength];
        return $"{timeline.Id}-{originHash}";
    }
}
