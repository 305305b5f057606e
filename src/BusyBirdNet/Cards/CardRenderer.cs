using System.Globalization;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Cards;

/// <summary>The one card renderer, for <c>statuses.html</c> and the dashboard alike.</summary>
internal sealed class CardRenderer(IStatusStore store)
{
    // Sanitising is most of a card's cost, and is done here so that it covers whoever posted the HTML.
    private readonly RecentCache<(long Sequence, ushort Revision, int Level), Rendered> contents = new(
        4 << 20,
        rendered => rendered.Html.Length * sizeof(char)
    );

    // Only a card that is soon asked for again is kept: a walk through a timeline would fill the heap with the rest.
    private readonly long[] lastRendered = new long[1_024];

    /// <summary>The card's <c>li</c>, or nothing if the status was removed meanwhile.</summary>
    /// <param name="footer">Trusted markup to end the card with.</param>
    public string Render(StatusEntry entry, Timeline timeline, string footer = "")
    {
        var key = (entry.Sequence, entry.Revision, entry.Level);
        if (contents.Find(key) is not { } content || !ReferenceEquals(content.Settings, timeline.Settings))
        {
            if (store.Load(entry) is not { } status)
            {
                return "";
            }

            content = new Rendered(timeline.Settings, CardContent.Render(status, timeline));
            if (
                Interlocked.Exchange(ref lastRendered[entry.Sequence % lastRendered.Length], entry.Sequence)
                == entry.Sequence
            )
            {
                contents.Keep(key, content);
            }
        }

        return Wrap(entry, content.Html, footer);
    }

    /// <summary>The card of a status that is not stored.</summary>
    public static string Preview(Status status, Timeline timeline) =>
        Wrap(status.Entry, CardContent.Render(status, timeline), "");

    private static string Wrap(StatusEntry entry, string content, string footer)
    {
        var state =
            (entry.IsAcked ? " data-acked" : "")
            + (entry.IsStarred ? " data-starred" : "")
            + (entry.Pin == PinColor.None ? "" : $" data-pin=\"{entry.Pin.Name()}\"");
        return string.Create(
            CultureInfo.InvariantCulture,
            $"<li class=\"bb-status\" data-bb-status-level=\"{entry.Level}\"><article class=\"bb-card\" data-key=\"{entry.Sequence}\"{state}>{content}{footer}</article></li>\n"
        );
    }

    private sealed record Rendered(TimelineSettings Settings, string Html);
}
