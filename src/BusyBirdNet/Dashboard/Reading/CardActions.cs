using BusyBirdNet.Cards;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Rules;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>What the dashboard ends a card or a headline with: its buttons, and the rest of its story.</summary>
internal static class CardActions
{
    /// <param name="networkBar">Trusted markup: the buttons that act on the status's network.</param>
    public static HtmlBuilder AddCardActions(
        this HtmlBuilder html,
        StatusEntry entry,
        Timeline timeline,
        string networkBar,
        bool showTimelineName,
        bool isArticle
    )
    {
        html.AddReasonLine(entry).OpenFooter(entry, timeline, acksOnPassing: !isArticle);
        html.AddTrusted(networkBar);
        html.AddTrusted("<span class=\"bb-own\">");
        if (showTimelineName)
        {
            html.Add($"<bdi class=\"bb-in\">{timeline.Name}</bdi>");
        }

        if (isArticle && entry.IsTitled)
        {
            html.AddButton(action: "full-text", icon: "page", "Full text");
        }

        if (isArticle)
        {
            html.AddButton(action: "visit", icon: "out", "View the original");
            html.AddButton(action: "share", icon: "share", "Share");
        }
        else
        {
            // The style sheet shows this one only while a long text is open.
            html.AddButton(action: "open", icon: "close", "Close the article");
        }

        return html.AddMarksAndMenu(entry).AddTrusted("</span></footer>");
    }

    /// <param name="hasReasonLine">
    /// Whether a learned level's reason gets a line, instead of the excerpt's place.
    /// </param>
    public static HtmlBuilder AddHeadlineActions(
        this HtmlBuilder html,
        StatusEntry entry,
        Timeline timeline,
        bool hasReasonLine
    )
    {
        html.OpenFooter(entry, timeline, acksOnPassing: false);
        if (!hasReasonLine && entry.Ruling?.Learned is { } learned)
        {
            html.AddWrongButton(learned);
        }

        html.AddMarksAndMenu(entry).AddTrusted("</footer>");
        return hasReasonLine ? html.AddReasonLine(entry) : html;
    }

    /// <summary>The rest of a headline's story, by name.</summary>
    public static void AddStoryLine(this HtmlBuilder html, IReadOnlyList<StatusEntry> others, string names) =>
        html.Add($"<p class=\"bb-also\" data-keys=\"{KeysOf(others)}\">Also from <bdi>{names}</bdi></p>");

    /// <summary>The rest of a card's story, by name, and behind that as cards.</summary>
    public static void AddStoryFold(
        this HtmlBuilder html,
        IReadOnlyList<StatusEntry> others,
        string names,
        Func<StatusEntry, string> renderCard
    )
    {
        html.Add($"<details class=\"bb-fold bb-also\" data-keys=\"{KeysOf(others)}\">");
        html.Add($"<summary>Also from <bdi>{names}</bdi></summary><ol>");
        foreach (var other in others)
        {
            html.AddTrusted(renderCard(other));
        }

        html.AddTrusted("</ol></details>");
    }

    private static string KeysOf(IReadOnlyList<StatusEntry> entries) =>
        string.Join(' ', entries.Select(entry => entry.Sequence));

    /// <summary>
    /// Tells the scripts what marks the status read: only the reader, opening it, or also passing it.
    /// </summary>
    private static HtmlBuilder OpenFooter(
        this HtmlBuilder html,
        StatusEntry entry,
        Timeline timeline,
        bool acksOnPassing
    )
    {
        var automaticMode = acksOnPassing ? "scroll" : "open";
        var ackMode = timeline.Settings.AckMode == AckMode.Manual ? "manual" : automaticMode;
        var explanation = RuleWording.ExplainLevel(entry);
        html.Add($"<footer class=\"bb-actions\" data-ack-mode=\"{ackMode}\" data-why=\"{explanation}\"");
        if (entry.Ruling?.Learned is not null)
        {
            html.Add($" data-ruled=\"{RuleWording.ExplainLevel(entry.WithLearned(null))}\"");
        }

        html.AddTrusted(entry.IsTitled ? " data-titled" : "");
        return html.AddTrusted(timeline.Settings.Learn ? " data-learns>" : ">");
    }

    private static HtmlBuilder AddReasonLine(this HtmlBuilder html, StatusEntry entry)
    {
        if (entry.Ruling?.Learned is not { } learned)
        {
            return html;
        }

        html.Add($"<p class=\"bb-why\"><span class=\"bb-reason\">{learned.ToString()}</span>");
        return html.AddWrongButton(learned).AddTrusted("</p>");
    }

    private static HtmlBuilder AddWrongButton(this HtmlBuilder html, LearnedLevel learned) =>
        html.Add($"<button type=\"button\" class=\"bb-wrong\" data-do=\"wrong\" data-shift=\"{learned.Shift}\"")
            .AddTrusted(" title=\"This level is wrong\">Wrong</button>");

    private static HtmlBuilder AddMarksAndMenu(this HtmlBuilder html, StatusEntry entry)
    {
        html.AddButton(action: "star", icon: "star", "Star", Pressed(entry.IsStarred));
        html.AddButton(action: "ack", icon: "check", "Read", Pressed(entry.IsAcked));
        html.AddButton(action: "menu", icon: "dots", "More actions", " aria-haspopup=\"true\"");
        return html;
    }

    private static string Pressed(bool isPressed) => isPressed ? " aria-pressed=\"true\"" : " aria-pressed=\"false\"";

    /// <param name="attributes">Trusted markup for the button's state.</param>
    private static void AddButton(
        this HtmlBuilder html,
        string action,
        string icon,
        string label,
        string attributes = ""
    )
    {
        html.Add($"<button type=\"button\" class=\"bb-tool\" data-do=\"{action}\"");
        html.Add($" title=\"{label}\" aria-label=\"{label}\"").AddTrusted(attributes);
        html.Add($"><svg class=\"bb-icon\" aria-hidden=\"true\"><use href=\"#i-{icon}\"/></svg></button>");
    }
}
