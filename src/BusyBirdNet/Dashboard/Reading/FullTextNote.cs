using System.Text.Json;
using BusyBirdNet.Cards;
using BusyBirdNet.Sources.Articles;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>What a card says of its full text: the summary that it replaced, or why there is none.</summary>
internal static class FullTextNote
{
    public static HtmlBuilder AddFullTextNote(this HtmlBuilder html, JsonElement status)
    {
        if (FullTextStatus.ErrorOf(status) is { } error)
        {
            return html.Add($"<p class=\"bb-full-text\">No full text. {error}</p>");
        }

        var summary = FullTextStatus.HasArticle(status) ? FullTextStatus.OwnText(status) : "";
        if (summary.Length == 0)
        {
            return html;
        }

        return html.AddTrusted("<details class=\"bb-full-text\"><summary>The feed’s own summary</summary>")
            .Add($"<p dir=\"auto\">{summary}</p></details>");
    }
}
