using BusyBirdNet.Cards;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Rules;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>What the dashboard ends a card with: its buttons, and the rest of its story.</summary>
internal static class CardActions
{
    private const int NamedVoices = 3;

    /// <param name="talkBar">Trusted markup: the buttons that act on the status's network.</param>
    public static string Render(
        Row row,
        Timeline timeline,
        bool nameTimeline,
        string talkBar,
        Func<StatusEntry, string> renderCard
    )
    {
        var entry = row.Entry!;
        var html = new HtmlBuilder().Add(
            $"<footer class=\"bb-actions\" data-ack-mode=\"{(timeline.Settings.AckMode == AckMode.Manual ? "manual" : "scroll")}\" data-why=\"{RuleWording.Explanation(entry)}\">"
        );
        void Button(string action, string icon, string label, bool pressed) =>
            html.Add(
                $"<button type=\"button\" class=\"bb-tool\" data-do=\"{action}\" title=\"{label}\" aria-label=\"{label}\" aria-pressed=\"{(pressed ? "true" : "false")}\"><svg class=\"bb-icon\" aria-hidden=\"true\"><use href=\"#i-{icon}\"/></svg></button>"
            );

        html.AddTrusted(talkBar).AddTrusted("<span class=\"bb-own\">");
        if (nameTimeline)
        {
            html.Add($"<bdi class=\"bb-in\">{timeline.Name}</bdi>");
        }

        Button("more", "more", "More like this", false);
        Button("less", "less", "Less like this", false);
        Button("pin", "pin", "Pin", entry.Pin != PinColor.None);
        Button("star", "star", "Star", entry.IsStarred);
        Button("ack", "check", "Read", entry.IsAcked);
        html.AddTrusted("</span></footer>");
        if (row.Also.Count > 0)
        {
            var voices = row
                .Also.Select(other => other.Author.Length > 0 ? other.Author : "another source")
                .Distinct()
                .ToList();
            html.Add(
                    $"<details class=\"bb-fold bb-also\" data-keys=\"{string.Join(' ', row.Also.Select(other => other.Sequence))}\"><summary>Also from "
                )
                .Add(
                    $"<bdi>{string.Join(", ", voices.Take(NamedVoices))}</bdi>{(voices.Count > NamedVoices ? $" and {voices.Count - NamedVoices} more" : "")}</summary><ol>"
                )
                .AddTrusted(string.Concat(row.Also.Select(renderCard)))
                .AddTrusted("</ol></details>");
        }

        return html.ToString();
    }
}
