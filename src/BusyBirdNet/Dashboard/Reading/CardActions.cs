using BusyBirdNet.Cards;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>The row of buttons that the dashboard ends a card with.</summary>
internal static class CardActions
{
    public static string Render(StatusEntry entry, Timeline timeline, bool nameTimeline)
    {
        var html = new Markup().Add($"<footer class=\"bb-actions\" data-ack-mode=\"{(timeline.Settings.AckMode == AckMode.Manual ? "manual" : "scroll")}\">");
        void Button(string action, string icon, string label, bool pressed) => html.Add(
            $"<button type=\"button\" class=\"bb-tool\" data-do=\"{action}\" title=\"{label}\" aria-label=\"{label}\" aria-pressed=\"{(pressed ? "true" : "false")}\"><svg class=\"bb-icon\" aria-hidden=\"true\"><use href=\"#i-{icon}\"/></svg></button>");

        if (nameTimeline)
        {
            html.Add($"<bdi class=\"bb-in\">{timeline.Name}</bdi>");
        }

        Button("pin", "pin", "Pin", entry.Pin != PinColor.None);
        Button("star", "star", "Star", entry.IsStarred);
        Button("ack", "check", "Read", entry.IsAcked);
        return html.AddTrusted("</footer>").ToString();
    }
}
