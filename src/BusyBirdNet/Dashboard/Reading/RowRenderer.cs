using BusyBirdNet.Cards;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Composing;
using BusyBirdNet.Dashboard.Searching;
using BusyBirdNet.Pictures;
using BusyBirdNet.Text;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>Renders a row of the list in any <see cref="RowStyle"/>.</summary>
internal sealed class RowRenderer(
    IStatusStore store,
    TimelineCatalog timelines,
    CardRenderer cards,
    SourceLinks sourceLinks,
    PictureLinks pictures,
    NetworkActions networkActions
)
{
    /// <summary>Gives a renderer for the rows of one page. A row whose status has gone renders as nothing.</summary>
    public Func<Row, string> CreatePageRenderer(ReadingView view, RowStyle style)
    {
        if (style == RowStyle.Headline)
        {
            return row => RenderHeadline(row, view);
        }

        var renderNetworkBar = networkActions.CreatePageRenderer();
        return row => RenderCard(row, view, style, renderNetworkBar(row.Entry!));
    }

    private string RenderHeadline(Row row, ReadingView view)
    {
        var entry = row.Entry!;
        if (timelines.Find(entry.TimelineId) is not { } timeline || store.Load(entry) is not { } status)
        {
            return "";
        }

        var time = view.IsHistory && entry.IsAcked ? entry.AckedAt : entry.CreatedAt;

        // Today has few rows, and so room for a line that says why each is there.
        var reason = view.IsToday ? null : entry.Ruling?.Learned;
        var content = HeadlineContent.Render(status, timeline, sourceLinks.Find(entry, timeline), time, reason);
        content = pictures.RewriteHeadline(content, status);
        var footer = new HtmlBuilder().AddHeadlineActions(entry, timeline, hasReasonLine: view.IsToday);
        if (row.Also.Count > 0)
        {
            footer.AddStoryLine(row.Also, NameStory(row));
        }

        var html = CardRenderer.Wrap(entry, content, footer.ToString(), cssClass: "bb-card bb-row");
        return Highlights.Mark(html, view.Search);
    }

    private string RenderCard(Row row, ReadingView view, RowStyle style, string networkBar)
    {
        var entry = row.Entry!;
        if (timelines.Find(entry.TimelineId) is not { } timeline)
        {
            return "";
        }

        var isArticle = style == RowStyle.Article;
        var showTimelineName = view.SingleTimeline is null;
        var footer = new HtmlBuilder();

        // Only a status that has been edited can have had its page fetched.
        if (entry.Revision > 0 && store.Load(entry) is { } edited)
        {
            footer.AddFullTextNote(edited.ToElementToRead());
        }

        footer.AddCardActions(entry, timeline, networkBar, showTimelineName, isArticle);
        if (row.Also.Count > 0)
        {
            footer.AddStoryFold(row.Also, NameStory(row), RenderCardWithoutFooter);
        }

        var options = new CardOptions(sourceLinks.Find(entry, timeline), Unfolded: isArticle, pictures);
        return Highlights.Mark(cards.Render(entry, timeline, footer.ToString(), options), view.Search);
    }

    private string RenderCardWithoutFooter(StatusEntry entry)
    {
        var timeline = timelines.Find(entry.TimelineId);
        return timeline is null
            ? ""
            : cards.Render(entry, timeline, options: new(sourceLinks.Find(entry, timeline), Pictures: pictures));
    }

    /// <summary>
    /// Names everything that is marked read with the row: each post's author, and each article's headline.
    /// </summary>
    private string NameStory(Row row)
    {
        var ownHeadline = HeadlineOf(row.Entry!);
        var names = new List<string>();
        foreach (var other in row.Also)
        {
            var headline = HeadlineOf(other);
            var publisher = PublisherOf(other);
            names.Add(headline is null || headline == ownHeadline ? publisher : $"{publisher}: “{headline}”");
        }

        return string.Join(", ", names.Distinct());
    }

    private string? HeadlineOf(StatusEntry entry) =>
        entry.IsTitled && store.Load(entry) is { } status ? Headline.Of(status) : null;

    private string PublisherOf(StatusEntry entry)
    {
        var timeline = timelines.Find(entry.TimelineId);
        var sourceName = timeline is null ? null : sourceLinks.Find(entry, timeline)?.Name;
        var author = entry.Author.Length > 0 ? entry.Author : null;
        var name = entry.IsTitled ? sourceName ?? author : author ?? sourceName;
        return name ?? "another source";
    }
}
