using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>
/// Remembers each view's threshold, order and filter. They are stored on the server, so that the first paint is right
/// on every device.
/// </summary>
internal sealed class ViewPreferences(IDocumentStore documents, IStatusStore store, TimeProvider clock)
{
    private const string DocumentKind = "views";

    /// <summary>Starts a session with the choices that were last saved for the view.</summary>
    public ReadingSession StartSession(ReadingView view)
    {
        var saved = documents.Read<Choices>(DocumentKind, DocumentKey(view));
        var acksOnOpening = view.IsTimeline && view.SingleTimeline?.Settings.AckMode == AckMode.Open;
        return new ReadingSession(
            view.Key,
            Threshold: StartingThreshold(view, saved),
            OldestFirst: saved?.OldestFirst == true,
            ShowAcked: !view.IsTimeline || saved?.ShowAcked == true,
            UpTo: store.LastSequence,
            OpenedAt: acksOnOpening ? clock.GetUtcNow().ToUnixTimeSeconds() : null
        );
    }

    public Task SaveAsync(ReadingView view, ReadingSession session)
    {
        var choices = new Choices(session.Threshold, view.Settings.Threshold, session.OldestFirst, session.ShowAcked);
        return documents.WriteAsync(DocumentKind, DocumentKey(view), choices);
    }

    private static int StartingThreshold(ReadingView view, Choices? saved)
    {
        if (!view.IsTimeline)
        {
            return ReadingSession.NoThreshold;
        }

        if (saved is null || saved.DefaultThreshold != view.Settings.Threshold)
        {
            return view.Settings.Threshold;
        }

        return saved.Threshold;
    }

    // All searches share one set of choices.
    private static string DocumentKey(ReadingView view) => view.Search is null ? view.Key : "search";

    /// <param name="DefaultThreshold">
    /// The timeline's setting when the choices were saved. A later change of that setting overrides the choice.
    /// </param>
    private sealed record Choices(int Threshold, int DefaultThreshold, bool OldestFirst, bool ShowAcked);
}
