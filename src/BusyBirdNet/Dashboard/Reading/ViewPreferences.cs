using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>Remembers each view's threshold, order and filter. They are stored, so the first paint is right on every device.</summary>
internal sealed class ViewPreferences(IDocumentStore documents, IStatusStore store, TimeProvider clock)
{
    private const string Kind = "views";

    public ReadingSession Begin(ReadingView view)
    {
        var chosen = documents.Read<Choices>(Kind, KeyOf(view));
        return new ReadingSession(
            view.Key,
            !view.IsTimeline ? int.MinValue
                : chosen?.DefaultThreshold == view.Settings.Threshold ? chosen.Threshold
                : view.Settings.Threshold,
            chosen?.OldestFirst == true,
            !view.IsTimeline || chosen?.ShowAcked == true,
            store.LastSequence,
            OpenedAt: view.IsTimeline && view.Only?.Settings.AckMode == AckMode.Open
                ? clock.GetUtcNow().ToUnixTimeSeconds()
                : null
        );
    }

    public Task RememberAsync(ReadingView view, ReadingSession visit) =>
        documents.WriteAsync(
            Kind,
            KeyOf(view),
            new Choices(visit.Threshold, view.Settings.Threshold, visit.OldestFirst, visit.ShowAcked)
        );

    private static string KeyOf(ReadingView view) => view.Search is null ? view.Key : "search";

    /// <param name="DefaultThreshold">The setting at the time, so that changing it takes effect.</param>
    private sealed record Choices(int Threshold, int DefaultThreshold, bool OldestFirst, bool ShowAcked);
}
