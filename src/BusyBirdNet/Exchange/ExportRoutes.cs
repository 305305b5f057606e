using System.Buffers;
using System.Text;
using System.Xml.Linq;
using BusyBirdNet.Access;
using BusyBirdNet.Api;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Sources;
using BusyBirdNet.Text;
using BusyBirdNet.Web;
using Microsoft.AspNetCore.Http.HttpResults;

namespace BusyBirdNet.Exchange;

internal static class ExportRoutes
{
    private const int ChunkBytes = 64 << 10;

    private static readonly XNamespace Own = "urn:busybirdnet:opml";
    private static readonly byte[] LineEnd = Encoding.ASCII.GetBytes($",\"{ExportMark.Name}\":1}}\n");

    public static void MapExport(this IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/timelines/{name}/export", Statuses).RequireScope(Scope.Read);
        routes.MapGet("/api/sources.opml", Opml).RequireScope(Scope.Admin);
    }

    private static PushStreamHttpResult Statuses(
        string name,
        AllowedTimelines reach,
        IStatusStore store,
        CancellationToken cancellation
    )
    {
        // The entries are of one moment, and only their bodies are read as it goes.
        var timeline = reach.Require(name);
        var entries = store.List(new StatusQuery(timeline.Id) { ByDate = true, Reversed = true }, int.MaxValue);
        return TypedResults.Stream(
            output => WriteLinesAsync(entries.Select(store.Load).OfType<Status>(), output, cancellation),
            "application/jsonl; charset=utf-8",
            $"{timeline.Name}.jsonl"
        );
    }

    private static async Task WriteLinesAsync(
        IEnumerable<Status> statuses,
        Stream output,
        CancellationToken cancellation
    )
    {
        var (chunk, line) = (new ArrayBufferWriter<byte>(), new ArrayBufferWriter<byte>());
        foreach (var status in statuses)
        {
            line.ResetWrittenCount();
            status.WriteJson(line);
            chunk.Write(line.WrittenSpan[..^1]);
            chunk.Write(LineEnd);
            if (chunk.WrittenCount >= ChunkBytes)
            {
                await output.WriteAsync(chunk.WrittenMemory, cancellation);
                chunk.ResetWrittenCount();
            }
        }

        await output.WriteAsync(chunk.WrittenMemory, cancellation);
    }

    private static FileContentHttpResult Opml(HttpRequest request, AllowedTimelines reach, SourceCatalog sources)
    {
        var chosen = new QueryValues(request)["timeline"] is { Length: > 0 } name ? reach.Require(name) : null;
        var byTimeline = sources.All.ToLookup(source => source.TimelineId);
        var folders =
            from timeline in chosen is null ? reach.All : [chosen]
            let outlines = byTimeline[timeline.Id]
                .Select(Outline.Describe)
                .Where(attributes => attributes is not null)
                .Select(attributes => Element(attributes!))
                .ToList()
            where outlines.Count > 0
            select Element([("text", timeline.Name), ("title", timeline.Name)], outlines);
        var opml = new XElement(
            "opml",
            new XAttribute("version", "2.0"),
            new XAttribute(XNamespace.Xmlns + Outline.Prefix, Own),
            new XElement("head", new XElement("title", "BusyBirdNet sources")),
            new XElement("body", folders)
        );
        return TypedResults.Bytes(opml.ToUtf8(), "text/x-opml; charset=utf-8", $"{chosen?.Name ?? "sources"}.opml");
    }

    private static XElement Element(
        IEnumerable<(string Name, string Value)> attributes,
        List<XElement>? children = null
    ) =>
        new(
            "outline",
            attributes.Select(attribute => new XAttribute(
                attribute.Name.Split(':') is [_, var key] ? Own + key : attribute.Name,
                XmlText.Clean(attribute.Value)
            )),
            children
        );
}
