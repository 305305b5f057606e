using System.Text.Json;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Cards;

/// <summary>How much of a status is rendered, in characters, so that a page of any statuses fits in memory.</summary>
internal static class BodyLimits
{
    /// <summary>For a status that is shown by itself.</summary>
    public const int Whole = HtmlOptions.DefaultMaxLength;

    /// <summary>For a status that would have to be cut anyway, and is one of a list.</summary>
    public const int Preview = 100_000;

    /// <summary>For a status whose other fields make it too long.</summary>
    public const int Brief = 5_000;

    public const string CutNotice = "This item is too long to show in full, and is cut short here.";

    private const int Page = 10_000_000;

    public static int ForPage(TimelineSettings settings) => Math.Clamp(Page / settings.PageSize, Preview, Whole);

    /// <summary>The limit for a body of this length in a list that allows so much for each.</summary>
    public static int InList(string body, int allowed) => body.Length > allowed ? Math.Min(allowed, Preview) : allowed;

    /// <summary>Whether the status lost its end before it was stored.</summary>
    public static bool IsTruncated(this JsonElement status) =>
        status.Field("busybird").Field("truncated").ValueKind == JsonValueKind.True;

    public static void AddCutNotice(this HtmlBuilder html, Uri? permalink)
    {
        html.Add($"<p class=\"bb-remark\">{CutNotice}");
        if (permalink is not null)
        {
            html.AddTrusted(" ").AddLink(permalink, "View the original");
        }

        html.AddTrusted("</p>");
    }
}
