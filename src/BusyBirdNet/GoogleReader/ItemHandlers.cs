using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using Microsoft.AspNetCore.Http.Features;

namespace BusyBirdNet.GoogleReader;

/// <summary>The routes that list items' ids and contents.</summary>
internal sealed class ItemHandlers(AppRequest request, IStatusStore store, ArrivalTimes arrivals, TimeProvider clock)
{
    private const string ContentsPath = "/stream/contents/";

    private readonly ItemPage page = new(request, store, arrivals);

    public IResult ListIds()
    {
        var entries = ListPage(request.Parameters["s"] ?? StreamIds.ReadingList);
        return AppReplies.Streamed(async json =>
        {
            await json.WriteArrayAsync("itemRefs", entries, WriteReference);
            WriteContinuation(json.Writer);
        });
    }

    public IResult ListContents()
    {
        var streamId = StreamInPath() ?? request.Parameters["s"] ?? StreamIds.ReadingList;
        return ReplyWithItems(ListPage(streamId), streamId);
    }

    public IResult GetContents() =>
        ReplyWithItems(request.View.FindItems(request.Parameters.All("i")), StreamIds.ReadingList);

    // Readrops reads one key of each, so the id stands alone.
    private static void WriteReference(Utf8JsonWriter writer, StatusEntry entry)
    {
        writer.WriteStartObject();
        writer.WriteString("id", ItemId.Of(entry).ToString());
        writer.WriteEndObject();
    }

    private IEnumerable<StatusEntry> ListPage(string streamId)
    {
        // NetNewsWire sends this date back as its next ot, so it must be from before the listing.
        request.Context.Response.GetTypedHeaders().Date = arrivals.BeginListing(request.Credential.Token);
        return page.List(streamId);
    }

    private IResult ReplyWithItems(IEnumerable<StatusEntry> entries, string streamId)
    {
        var items = new ItemWriter(request.View, arrivals);
        return AppReplies.Streamed(async json =>
        {
            json.Writer.WriteString("id", streamId);
            json.Writer.WriteNumber("updated", clock.GetUtcNow().ToUnixTimeSeconds());
            await json.WriteArrayAsync("items", entries.Select(store.Load).OfType<Status>(), items.Write);
            WriteContinuation(json.Writer);
        });
    }

    private void WriteContinuation(Utf8JsonWriter writer)
    {
        if (page.Continuation is not null)
        {
            writer.WriteString("continuation", page.Continuation);
        }
    }

    // The decoded path will not do: it leaves %2F as it is, and so cannot tell that from %252F.
    private string? StreamInPath()
    {
        var rawPath = request.Context.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget.Split('?')[0];
        var start = rawPath.IndexOf(ContentsPath, StringComparison.OrdinalIgnoreCase);
        var stream = start < 0 ? "" : rawPath[(start + ContentsPath.Length)..];
        return stream.Length == 0 ? null : Uri.UnescapeDataString(stream);
    }
}
