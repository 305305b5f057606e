using System.Security.Cryptography;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Text;
using Microsoft.Net.Http.Headers;

namespace BusyBirdNet.Publishing;

/// <summary>Makes a timeline's feed, and answers conditional requests for it.</summary>
internal sealed class Publisher(IStatusStore store, TimeProvider clock)
{
    private const int MostBytes = 32 << 20;

    private readonly NewestStatuses<PublishedItem> newest = new(store, PublishedItem.Of, item => item.Size);
    private readonly RecentCache<string, Version> versions = new(1 << 20, _ => 500);
    private readonly Lock gate = new();

    public IResult Publish(Timeline timeline, FeedFormat format, string url, int minLevel, int count)
    {
        var room = MostBytes;
        var items = newest
            .From(timeline.Id, minLevel)
            .Where(item => !(item.IsPrivate && timeline.Settings.Public))
            .Take(count)
            .TakeWhile((item, place) => (room -= item.Size) > 0 || place == 0);
        var body = format.Write(
            new PublishedFeed(
                PublishedItem.Urn($"{store.Identity} {timeline.Id}"),
                XmlText.Clean(Excerpt.Line(timeline.Name, 200)),
                url,
                [.. items]
            )
        );
        var version = VersionOf(
            $"{timeline.Id} {format.Extension} {minLevel} {count}",
            Convert.ToHexStringLower(SHA256.HashData(body).AsSpan(0, 16))
        );
        return TypedResults.Bytes(
            body,
            format.ContentType,
            lastModified: version.Since,
            entityTag: new EntityTagHeaderValue($"\"{version.Hash}\"")
        );
    }

    // No status's date says when the feed changed: old ones arrive, and others are edited or deleted. Two versions never share a second.
    private Version VersionOf(string feed, string hash)
    {
        lock (gate)
        {
            var (last, now) = (
                versions.Find(feed),
                DateTimeOffset.FromUnixTimeSeconds(clock.GetUtcNow().ToUnixTimeSeconds())
            );
            return last?.Hash == hash
                ? last
                : versions.Keep(feed, new Version(hash, last?.Since >= now ? last.Since.AddSeconds(1) : now));
        }
    }

    private sealed record Version(string Hash, DateTimeOffset Since);
}
