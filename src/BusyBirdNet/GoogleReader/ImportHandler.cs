using BusyBirdNet.Core;
using BusyBirdNet.Exchange;
using BusyBirdNet.Sources;
using BusyBirdNet.Web;

namespace BusyBirdNet.GoogleReader;

/// <summary><c>subscription/import</c>, whose body is an OPML file.</summary>
internal sealed class ImportHandler(
    AppRequest request,
    OpmlImport opml,
    Limits limits,
    OutboundSettings outbound,
    TimeProvider clock
)
{
    public async Task<IResult> ImportAsync()
    {
        var context = request.Context;
        var options = new ImportOptions(new FileHints(context.Request.Charset()));
        var bytes = await context.Request.ReadBytesAsync();
        var file = new SavedFile(bytes, options.Hints, limits, outbound, clock.GetUtcNow());
        if (file.Subscriptions() is not { Count: > 0 } outlines)
        {
            throw new RefusedException("The body must be an OPML file that lists feeds.");
        }

        var folder = request.View.DefaultFolder();
        var result = await opml.AddAsync(folder, outlines, options, context.User, new ImportProgress());
        if (result is { Count: 0, Known: 0, Problems: [var problem, ..] })
        {
            throw new RefusedException($"No feed could be added. {problem}");
        }

        return AppReplies.Ok;
    }
}
