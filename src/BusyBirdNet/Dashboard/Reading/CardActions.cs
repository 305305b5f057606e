using BusyBirdNet.Cards;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Rules;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>What the dashboard ends a card with: its buttons, and the rest of its story.</summary>
internal static class CardActions
{
    private const int MaxNamedAuthors = 3;

    /// <param name="networkBar">Trusted markup: the buttons that act on the status's network.</param>
    /// <param name="renderCard">Renders one of the story's other statuses.</param>
    public static string Render(
        Row row,
        Timeline timeline,
        bool showTimelineName,
        string networkBar,
        Func<StatusEntry, string> renderCard
    )
    {
        var entry = row.Entry!;
        var ackMode = timeline.Settings.AckMode == AckMode.Manual ? "manual" : "scroll";
        var explanation = RuleWording.ExplainLevel(entry);

        var html = new HtmlBuilder();
        html.Add($"<footer class=\"bb-actions\" data-ack-mode=\"{ackMode}\" data-why=\"{explanation}\">");
        html.AddTrusted(networkBar);
        html.AddTrusted("<span class=\"bb-own\">");
        if (showTimelineName)
        {
            html.Add($"<bdi class=\"bb-in\">{timeline.Name}</bdi>");
        }

        AddButton(html, action: "more", icon: "more", "More like this", isPressed: false);
        AddButton(html, action: "less", icon: "less", "Less like this", isPressed: false);
        AddButton(html, action: "pin", icon: "pin", "Pin", isPressed: entry.Pin != PinColor.None);
        AddButton(html, action: "star", icon: "star", "Star", isPressed: entry.IsStarred);
        AddButton(html, action: "ack", icon: "check", "Read", isPressed: entry.IsAcked);
        html.AddTrusted("</span></footer>");

        if (row.Also.Count > 0)
        {
            AddRestOfStory(html, row.Also, renderCard);
        }

        return html.ToString();
    }

    private static void AddButton(HtmlBuilder html, string action, string icon, string label, bool isPressed)
    {
        var pressed = isPressed ? "true" : "false";
        html.Add($"<button type=\"button\" class=\"bb-tool\" data-do=\"{action}\"");
        html.Add($" title=\"{label}\" aria-label=\"{label}\" aria-pressed=\"{pressed}\">");
        html.Add($"<svg class=\"bb-icon\" aria-hidden=\"true\"><use href=\"#i-{icon}\"/></svg></button>");
    }

    private static void AddRestOfStory(
        HtmlBuilder html,
        IReadOnlyList<StatusEntry> others,
        Func<StatusEntry, string> renderCard
    )
    {
        var keys = string.Join(' ', others.Select(other => other.Sequence));
        var authors = others.Select(AuthorName).Distinct().ToList();
        var namedAuthors = string.Join(", ", authors.Take(MaxNamedAuthors));

        html.Add($"<details class=\"bb-fold bb-also\" data-keys=\"{keys}\">");
        html.Add($"<summary>Also from <bdi>{namedAuthors}</bdi>");
        if (authors.Count > MaxNamedAuthors)
        {
            html.Add($" and {authors.Count - MaxNamedAuthors} more");
        }

        html.AddTrusted("</summary><ol>");
        foreach (var other in others)
        {
            html.AddTrusted(renderCard(other));
        }

        html.AddTrusted("</ol></details>");
    }

    private static string AuthorName(StatusEntry entry) => entry.Author.Length > 0 ? entry.Author : "another source";
}
