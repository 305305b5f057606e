using BusyBirdNet.Sources.Feeds;
using BusyBirdNet.Sources.Parsing;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Sources.Polling;

/// <summary>Hands a poll to its type. Without one in the settings, it is found from the address and its content, once.</summary>
internal sealed class SourceTypeDetector(IServiceProvider services)
{
    private const string Slot = "found";

    public ISourceType ReaderOf(SourceKind kind) => (ISourceType)services.GetRequiredService(kind.Reader);

    public async Task ReadAsync(Poll poll, CancellationToken cancellation)
    {
        var (given, cursor) = (poll.Settings, poll.Cursor);
        Task ReadAsAsync(SourceSettings settings)
        {
            (poll.Settings, poll.Cursor) = (settings, cursor);
            poll.Remember(Slot, settings.Kind.Name);
            return ReaderOf(settings.Kind).ReadAsync(poll, cancellation);
        }

        if ((string.IsNullOrEmpty(given.Type) ? poll.Recall<string>(Slot) : given.Type) is { } type)
        {
            await ReadAsAsync((given with { Type = type }).Completed());
            return;
        }

        SourceException? closed = null;
        foreach (
            var guess in SourceTypes
                .All.Select(kind => kind.RecogniseAddress(given with { Type = kind.Name }))
                .OfType<DetectedSource>()
        )
        {
            try
            {
                await ReadAsAsync(guess.Settings);
                return;
            }
            catch (SourceException fault) when (fault.Status != 429)
            {
                // Other sites have addresses of the same form.
                closed ??= fault.NeedsLogin ? fault : null;
            }
        }

        try
        {
            poll.Settings = given;
            var document = await poll.Web.PeekAsync(FeedSource.Accept, cancellation);
            var text = Charsets.Decode(document.Body, document.Charset);
            await ReadAsAsync(
                given with
                {
                    Type = (
                        SourceTypes.All.FirstOrDefault(kind => kind.RecogniseContent(text)) ?? SourceTypes.Default
                    ).Name,
                }
            );
        }
        catch (SourceException) when (closed is not null)
        {
            throw closed;
        }
    }
}
