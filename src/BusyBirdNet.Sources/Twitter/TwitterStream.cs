using System.Buffers;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Twitter;

/// <summary>One connection to the streaming API. When it ends, the schedule opens the next.</summary>
internal sealed class TwitterStream(Poll poll, Tweets tweets, string title)
{
    // Keep-alives come every 30 seconds.
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(90);
    private static readonly TimeSpan AwaitedListen = TimeSpan.FromSeconds(3);

    private readonly ArrayBufferWriter<byte> message = new();
    private string? closingTag;

    public Task ListenAsync(CancellationToken cancellation)
    {
        var settings = poll.Settings;
        List<KeyValuePair<string, string>> form =
        [
            .. new Dictionary<string, string>
            {
                ["track"] = settings.Query ?? "",
                ["follow"] = settings.BareUser,
            }.Where(field => field.Value.Length > 0),
        ];
        var target = settings.Home.At($"{TwitterKind.Paths(settings).First()}.{(settings.IsXml() ? "xml" : "json")}");
        var request = new FetchRequest(target, OAuth.CredentialsOf(settings, poll.Clock, form))
        {
            Accept = "*/*",
            Body = form.Count == 0 ? null : () => new FormUrlEncodedContent(form),
        };
        return poll.AskAsync(request, cancellation, body => FollowAsync(body, cancellation));
    }

    private async Task FollowAsync(Stream body, CancellationToken cancellation)
    {
        await poll.StoreAsync(new Listing(title, []), cancellation);
        using var deadline = new CancellationTokenSource(poll.IsAwaited ? AwaitedListen : LongestSilence, poll.Clock);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, deadline.Token);
        var buffer = new byte[64 * 1024];
        try
        {
            while (await body.ReadAsync(buffer, either.Token) is > 0 and var count)
            {
                if (!poll.IsAwaited)
                {
                    deadline.CancelAfter(LongestSilence);
                }

                await poll.StoreAsync(List(Split(buffer.AsSpan(0, count))), cancellation);
            }
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            if (!poll.IsAwaited)
            {
                throw new SourceException(
                    $"The stream from {FetchErrors.Site(poll.Settings.Address)} sent nothing for {LongestSilence.TotalSeconds} seconds, not even a keep-alive."
                );
            }
        }
    }

    private Listing List(List<JsonElement> messages)
    {
        var deletions = messages
            .Select(notice => notice.Field("delete").Field("status"))
            .Select(Tweets.OwnId)
            .OfType<string>()
            .Select(id => ListedStatus.Deletion(tweets.Id(id)));
        var withheld = messages.Max(notice => notice.Field("limit").Field("track").WholeNumber());
        return new Listing(
            title,
            [
                .. messages
                    .Where(tweet => (tweet.Text("text") ?? tweet.Text("full_text")) is not null)
                    .SelectMany(tweet => tweets.List(tweet)),
                .. deletions,
            ]
        )
        {
            Gap = withheld is null
                ? null
                : new Gap(
                    $"More matched than the server would send: it has held back {withheld} since connecting.",
                    IsAnnounced: true
                ),
        };
    }

    /// <summary>The messages that these bytes complete. Blank lines, and whatever cannot be read, are passed over.</summary>
    private List<JsonElement> Split(ReadOnlySpan<byte> bytes)
    {
        var messages = new List<JsonElement>();
        foreach (var range in bytes.Split((byte)'\n'))
        {
            var endsLine = range.End.Value < bytes.Length;
            message.Write(bytes[range.Start..(range.End.Value + (endsLine ? 1 : 0))]);
            if (message.WrittenCount > poll.Web.Limits.MaxDocumentMiB << 20)
            {
                throw FetchErrors.TooLarge(poll.Settings.Address, poll.Web.Limits);
            }

            if (endsLine && IsWhole(message.WrittenSpan.Trim(" \r\n\t"u8), bytes[range].EndsWith("\r"u8)))
            {
                messages.AddRange(Parse(message.WrittenSpan.Trim(" \r\n\t"u8)) is { } json ? [json] : []);
                message.ResetWrittenCount();
                closingTag = null;
            }
        }

        return messages;
    }

    // Both formats may break lines inside a message.
    private bool IsWhole(ReadOnlySpan<byte> text, bool afterReturn)
    {
        if (text is not [(byte)'<', ..])
        {
            return afterReturn
                || text is not [(byte)'{', ..]
                || (text[^1] == '}' && ApiReplies.Parse(text, StatusWriter.Json.MaxDepth) is not null);
        }

        var root = text.StartsWith("<?"u8) ? text[(text.IndexOf((byte)'>') + 1)..].TrimStart(" \r\n\t"u8) : text;
        closingTag ??= root.IndexOfAny(" >\r\n"u8) is > 1 and var end
            ? $"</{Encoding.UTF8.GetString(root[1..end])}>"
            : null;
        return closingTag is not null && text.EndsWith(Encoding.UTF8.GetBytes(closingTag));
    }

    private JsonElement? Parse(ReadOnlySpan<byte> text)
    {
        try
        {
            return text is [(byte)'<', ..] ? TwitterXml.ToJson(text, poll.Web.Limits.MaxXmlDepth)
                : text is [(byte)'{', ..] ? ApiReplies.Parse(text, poll.Web.JsonDepth)
                : null;
        }
        catch (SourceException)
        {
            return null;
        }
    }
}
