using System.Globalization;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Cards;

/// <summary>The one card renderer, for <c>statuses.html</c> and the dashboard alike.</summary>
internal sealed class CardRenderer(IStatusStore store)
{
    private const int CacheBytes = 4 << 20;

    // Sanitising is most of a card's cost. It is done when rendering, so that it covers whoever posted the HTML.
    private readonly RecentCache<(long Sequence, ushort Revision, int Level, bool IsStarred), CachedContent> cache =
        new(CacheBytes, content => content.Html.Length * sizeof(char));

    // The sequence numbers of recently rendered cards, each in the slot that its remainder gives.
    private readonly long[] recentlyRendered = new long[1_024];

    /// <summary>The card's <c>li</c>, or nothing if the status was removed meanwhile.</summary>
    /// <param name="footer">Trusted markup to end the card with.</param>
    public string Render(StatusEntry entry, Timeline timeline, string footer = "", CardOptions options = default)
    {
        var content = GetContent(entry, timeline, options);
        return content is null ? "" : Wrap(entry, content, footer);
    }

    /// <summary>The card of a status that is not stored.</summary>
    public static string Preview(Status status, Timeline timeline) =>
        Wrap(status.Entry, CardContent.Render(status, timeline), footer: "");

    /// <summary>Puts trusted markup into the elements that carry a status's key and state.</summary>
    public static string Wrap(StatusEntry entry, string content, string footer, string cssClass = "bb-card")
    {
        var acked = entry.IsAcked ? " data-acked" : "";
        var starred = entry.IsStarred ? " data-starred" : "";
        var pin = entry.Pin == PinColor.None ? "" : $" data-pin=\"{entry.Pin.Name()}\"";
        return string.Create(
            CultureInfo.InvariantCulture,
            $"<li class=\"bb-status\" data-bb-status-level=\"{entry.Level}\">"
                + $"<article class=\"{cssClass}\" data-key=\"{entry.Sequence}\"{acked}{starred}{pin}>"
                + $"{content}{footer}</article></li>\n"
        );
    }

    private string? GetContent(StatusEntry entry, Timeline timeline, CardOptions options)
    {
        var key = (entry.Sequence, entry.Revision, entry.Level, entry.IsStarred);
        var cached = cache.Find(key);
        if (cached is not null && ReferenceEquals(cached.Settings, timeline.Settings) && cached.Options == options)
        {
            return cached.Html;
        }

        if (store.Load(entry) is not { } status)
        {
            return null;
        }

        // Only a card that is soon asked for again is cached, or a walk through a timeline would fill the heap.
        var html = CardContent.Render(status, timeline, options);
        var slot = entry.Sequence % recentlyRendered.Length;
        var wasRenderedRecently = Interlocked.Exchange(ref recentlyRendered[slot], entry.Sequence) == entry.Sequence;
        if (wasRenderedRecently)
        {
            cache.Keep(key, new CachedContent(timeline.Settings, options, html));
        }

        return html;
    }

    /// <param name="Settings">The settings that the HTML was rendered with.</param>
    private sealed record CachedContent(TimelineSettings Settings, CardOptions Options, string Html);
}
