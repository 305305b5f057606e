using BusyBirdNet.Sources.Feeds;
using BusyBirdNet.Sources.Pages;
using BusyBirdNet.Sources.Parsing;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Sources.Polling;

/// <summary>
/// Hands a poll to the reader of its type. If the settings name no type, it is detected once, from the address and then
/// from the content, and is remembered in the cursor.
/// </summary>
internal sealed class SourceTypeDetector(IServiceProvider services)
{
    private const string DetectedTypeSlot = "found";

    public ISourceType ReaderOf(SourceKind kind) => (ISourceType)services.GetRequiredService(kind.Reader);

    public async Task ReadAsync(Poll poll, CancellationToken cancellation)
    {
        var given = poll.Settings;
        try
        {
            await DetectAndReadAsync(poll, cancellation);
        }
        catch (SourceException error) when (error.FeedlessPage is { } page && given.Type is null && poll.MayGuess)
        {
            if (!PageSource.HasList(page, given))
            {
                throw;
            }

            // Only a reader who sees the list may choose it: the page could be a feed's outage, or a login.
            if (!poll.IsPreview)
            {
                throw new SourceException($"{error.Message} To follow its list of links, set its type to page.");
            }

            poll.Settings = given with { Type = PageSource.Kind.Name };
            await PageSource.ReadAsync(poll, page, cancellation);
        }
    }

    private async Task DetectAndReadAsync(Poll poll, CancellationToken cancellation)
    {
        var given = poll.Settings;
        var initialCursor = poll.Cursor;

        // Each try starts from the same cursor, so that a wrong guess leaves nothing behind.
        Task ReadAsAsync(SourceSettings settings)
        {
            poll.Settings = settings;
            poll.Cursor = initialCursor;
            poll.WriteCursor(DetectedTypeSlot, settings.Kind.Name);
            return ReaderOf(settings.Kind).ReadAsync(poll, cancellation);
        }

        var knownType = string.IsNullOrEmpty(given.Type) ? poll.ReadCursor<string>(DetectedTypeSlot) : given.Type;
        if (knownType is not null)
        {
            await ReadAsAsync((given with { Type = knownType }).Completed());
            return;
        }

        SourceException? loginError = null;
        foreach (var guess in GuessFromAddress(given))
        {
            try
            {
                await ReadAsAsync(guess.Settings with { IsGuessed = !guess.IsSure });
                return;
            }
            catch (SourceException error) when (error.Status != 429)
            {
                // The guess may be wrong, as other sites have addresses of the same form.
                loginError ??= error.NeedsLogin ? error : null;
            }
        }

        try
        {
            poll.Settings = given;
            var kind = await DetectFromContentAsync(poll, cancellation);
            await ReadAsAsync(given with { Type = kind.Name });
        }
        catch (SourceException) when (loginError is not null)
        {
            throw loginError;
        }
    }

    private static IEnumerable<DetectedSource> GuessFromAddress(SourceSettings given) =>
        SourceTypes.All.Select(kind => kind.RecogniseAddress(given with { Type = kind.Name })).OfType<DetectedSource>();

    private static async Task<SourceKind> DetectFromContentAsync(Poll poll, CancellationToken cancellation)
    {
        var document = await poll.Web.PeekAsync(FeedSource.Accept, cancellation);
        var text = Charsets.Decode(document.Body, document.Charset);
        return SourceTypes.All.FirstOrDefault(kind => kind.RecogniseContent(text)) ?? SourceTypes.Default;
    }
}
