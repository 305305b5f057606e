using System.Text.Json;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Cards;

/// <summary>Plain text with its entities, and any other web addresses in it, as links.</summary>
internal static class LinkedText
{
    /// <param name="start">Where in the text to begin.</param>
    public static HtmlBuilder AddLinkedText(
        this HtmlBuilder html,
        string text,
        int start,
        JsonElement entities,
        TimelineSettings settings
    )
    {
        foreach (
            var link in entities.IsAbsent()
                ? Enumerable.Empty<Link>()
                : EntityLinks(text, entities, settings).OrderBy(link => link.Start)
        )
        {
            if (link.Start >= start)
            {
                html.AddWithAddresses(text[start..link.Start])
                    .AddLink(link.Address, link.Label ?? text[link.Start..link.End]);
                start = link.End;
            }
        }

        return html.AddWithAddresses(text[start..]);
    }

    /// <summary>The template with its places filled, or null if it is empty or a value is missing.</summary>
    public static Uri? Fill(string template, params (string Place, string? Value)[] values) =>
        values.Any(value => value.Value is null && template.Contains(value.Place, StringComparison.Ordinal))
            ? null
            : WebAddress.Parse(
                values.Aggregate(template, (filled, value) =>
                    filled.Replace(value.Place, Uri.EscapeDataString(value.Value ?? ""), StringComparison.Ordinal)
                )
            );

    private static IEnumerable<Link> EntityLinks(string text, JsonElement entities, TimelineSettings settings)
    {
        List<int>? offsets = null;
        foreach (var kind in (string[])["urls", "media", "hashtags", "user_mentions"])
        {
            foreach (var entity in entities.Items(kind))
            {
                var address = WebAddress.Parse(entity.Text("url"))
                    ?? kind switch
                    {
                        "hashtags" => Fill(settings.HashtagTemplate, ("{tag}", entity.Text("text"))),
                        "user_mentions" => Fill(settings.MentionTemplate, ("{user}", entity.Text("screen_name"))),
                        _ => WebAddress.Parse(entity.Text("expanded_url")),
                    };
                offsets ??= CodePointOffsets(text);
                if (
                    address is not null
                    && entity.Items("indices").Take(3).Select(index => index.WholeNumber()).ToList()
                        is [>= 0 and var from, { } to]
                    && from < to
                    && to < offsets.Count
                )
                {
                    yield return new Link(offsets[from], offsets[to], address, entity.Text("display_url"));
                }
            }
        }
    }

    private static List<int> CodePointOffsets(string text)
    {
        List<int> offsets = [0];
        foreach (var rune in text.EnumerateRunes())
        {
            offsets.Add(offsets[^1] + rune.Utf16SequenceLength);
        }

        return offsets;
    }

    private static HtmlBuilder AddWithAddresses(this HtmlBuilder html, string text)
    {
        var done = 0;
        foreach (var (start, end) in Links.InText(text))
        {
            html.Add($"{text.AsSpan(done..start)}").AddLink(WebAddress.Parse(text[start..end]), text[start..end]);
            done = end;
        }

        return html.Add($"{text.AsSpan(done)}");
    }

    private sealed record Link(int Start, int End, Uri Address, string? Label);
}
