using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Stories;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Today;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>
/// Remembers each view's threshold, order, filter and layout. They are stored on the server, so that the first paint is
/// right on every device.
/// </summary>
internal sealed class ViewPreferences(
    IDocumentStore documents,
    IStatusStore store,
    SameNews sameNews,
    TimeProvider clock
)
{
    private const string DocumentKind = "views";
    private const string TodayMinutesKey = "minutes of today";

    // How many of the latest statuses decide an automatic layout.
    private const int LayoutSampleSize = 100;

    public int TodayMinutes =>
        documents.Read<TodayChoice>(DocumentKind, TodayMinutesKey)?.Minutes ?? TodayPlan.DefaultMinutes;

    /// <summary>The page is shown even if the choice cannot be stored, as on a full disk.</summary>
    public async Task TryRememberTodayMinutesAsync(int minutes)
    {
        var write = documents.WriteAsync(DocumentKind, TodayMinutesKey, new TodayChoice(minutes));
        await write.ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext
        );
    }

    /// <summary>Starts a session with the choices that were last saved for the view.</summary>
    public ReadingSession StartSession(ReadingView view)
    {
        var saved = documents.Read<Choices>(DocumentKind, DocumentKey(view));
        var acksOnOpening = view.ListsUnread && view.SingleTimeline?.Settings.AckMode == AckMode.Open;
        var chosenHeadlines = saved?.DefaultLayout == view.Settings.Layout ? saved.Headlines : null;
        return new ReadingSession(
            view.Key,
            Threshold: StartingThreshold(view, saved),
            OldestFirst: saved?.OldestFirst == true,
            ShowAcked: !view.ListsUnread || saved?.ShowAcked == true,
            UpTo: store.LastSequence,
            OpenedAt: acksOnOpening ? clock.GetUtcNow().ToUnixTimeSeconds() : null
        )
        {
            MatchedUpTo = sameNews.CatchUpIfQuick(),
            Headlines = chosenHeadlines ?? DefaultsToHeadlines(view),
            LayoutChosen = chosenHeadlines is not null,
            SkipBulk = saved?.SkipBulk == true,
        };
    }

    public bool DefaultsToHeadlines(ReadingView view)
    {
        if (view.Settings.Layout != Layout.Auto)
        {
            return view.Settings.Layout == Layout.Headlines;
        }

        var latest = store.List(view.Query, LayoutSampleSize);
        return latest.Count(entry => entry.IsTitled) * 2 > latest.Count;
    }

    public Task SaveAsync(ReadingView view, ReadingSession session)
    {
        var choices = new Choices(session.Threshold, view.Settings.Threshold, session.OldestFirst, session.ShowAcked)
        {
            Headlines = session.LayoutChosen ? session.Headlines : null,
            DefaultLayout = view.Settings.Layout,
            SkipBulk = session.SkipBulk,
        };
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

    // All searches share one set of choices, and so do Today's lengths and the sources of a timeline.
    private static string DocumentKey(ReadingView view)
    {
        if (view.Search is not null)
        {
            return "search";
        }

        if (view.ItemKey is not null)
        {
            return "item";
        }

        if (view.IsToday)
        {
            return "today";
        }

        return view.SourceId is null ? view.Key : $"sources of {ReadingView.Of(view.SingleTimeline!).Key}";
    }

    private sealed record TodayChoice(int Minutes);

    /// <param name="DefaultThreshold">
    /// The timeline's setting when the choices were saved. A later change of that setting overrides the choice.
    /// </param>
    private sealed record Choices(int Threshold, int DefaultThreshold, bool OldestFirst, bool ShowAcked)
    {
        /// <summary>Null unless the reader has chosen a layout.</summary>
        public bool? Headlines { get; init; }

        /// <summary>As <see cref="DefaultThreshold"/>, for the layout.</summary>
        public Layout DefaultLayout { get; init; }

        public bool SkipBulk { get; init; }
    }
}
