using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Twitter;

/// <summary>One connection to the streaming API. When it ends, the schedule opens the next.</summary>
internal sealed class TwitterStream(Poll poll, TweetMapper mapper, string title)
{
    private const int BufferSize = 64 * 1024;

    // Keep-alives come every 30 seconds.
    private static readonly TimeSpan IdleTimeout = TimeSpan.FromSeconds(90);

    // A poll that someone is waiting for listens only briefly.
    private static readonly TimeSpan AwaitedDuration = TimeSpan.FromSeconds(3);

    private readonly StreamMessageParser parser = new(poll);

    public Task ListenAsync(CancellationToken cancellation)
    {
        var settings = poll.Settings;
        var form = BuildFilterForm(settings);
        var path = TwitterApi.StreamPaths(settings).First();
        var request = TwitterApi.CreateRequest(settings, poll.Clock, path, query: [], form) with
        {
            Accept = "*/*",
            Body = form.Count == 0 ? null : () => new FormUrlEncodedContent(form),
        };
        return poll.SendExpectingSuccessAsync(request, cancellation, body => ReadMessagesAsync(body, cancellation));
    }

    private static List<KeyValuePair<string, string>> BuildFilterForm(SourceSettings settings)
    {
        KeyValuePair<string, string>[] fields = [new("track", settings.Query ?? ""), new("follow", settings.BareUser)];
        return [.. fields.Where(field => field.Value.Length > 0)];
    }

    private static bool IsTweet(JsonElement message) => (message.Text("text") ?? message.Text("full_text")) is not null;

    private static string? DeletedTweetId(JsonElement message) =>
        TweetMapper.ServerIdOf(message.Field("delete").Field("status"));

    /// <summary>The gap that the server's limit notices report, if there are any.</summary>
    private static Gap? FindGap(List<JsonElement> messages)
    {
        var withheld = messages.Max(message => message.Field("limit").Field("track").WholeNumber());
        if (withheld is null)
        {
            return null;
        }

        return new Gap(
            $"More matched than the server would send: it has held back {withheld} since connecting.",
            IsAnnounced: true
        );
    }

    private async Task ReadMessagesAsync(Stream body, CancellationToken cancellation)
    {
        await poll.StoreAsync(new Listing(title, []), cancellation);
        using var timeout = new CancellationTokenSource(poll.IsAwaited ? AwaitedDuration : IdleTimeout, poll.Clock);
        using var linked = CancellationTokenSource.CreateLinkedTokenSource(cancellation, timeout.Token);
        var buffer = new byte[BufferSize];
        try
        {
            while (true)
            {
                var count = await body.ReadAsync(buffer, linked.Token);
                if (count == 0)
                {
                    return;
                }

                if (!poll.IsAwaited)
                {
                    timeout.CancelAfter(IdleTimeout);
                }

                var messages = parser.Append(buffer.AsSpan(0, count));
                await poll.StoreAsync(ToListing(messages), cancellation);
            }
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            if (!poll.IsAwaited)
            {
                throw new SourceException(
                    $"The stream from {FetchErrors.Site(poll.Settings.Address)} sent nothing "
                        + $"for {IdleTimeout.TotalSeconds} seconds, not even a keep-alive."
                );
            }
        }
    }

    private Listing ToListing(List<JsonElement> messages)
    {
        var tweets = messages.Where(IsTweet).SelectMany(mapper.List);
        var deletions = messages
            .Select(DeletedTweetId)
            .OfType<string>()
            .Select(id => ListedStatus.Deletion(mapper.Id(id)));
        return new Listing(title, [.. tweets, .. deletions]) { Gap = FindGap(messages) };
    }
}
