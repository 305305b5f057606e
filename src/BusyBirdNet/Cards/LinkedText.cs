using System.Text.Json;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Cards;

/// <summary>Renders plain text with its entities, and any other web addresses in it, as links.</summary>
internal static class LinkedText
{
    private static readonly string[] EntityKinds = ["urls", "media", "hashtags", "user_mentions"];

    /// <param name="start">Where in the text to begin.</param>
    public static HtmlBuilder AddLinkedText(
        this HtmlBuilder html,
        string text,
        int start,
        JsonElement entities,
        TimelineSettings settings
    )
    {
        if (entities.IsAbsent())
        {
            return html.AddWithBareLinks(text[start..]);
        }

        var position = start;
        var links = FindEntityLinks(text, entities, settings).OrderBy(link => link.Start);
        foreach (var link in links)
        {
            // A link that overlaps what is already written is left out.
            if (link.Start >= position)
            {
                html.AddWithBareLinks(text[position..link.Start]);
                html.AddLink(link.Address, link.Label ?? text[link.Start..link.End]);
                position = link.End;
            }
        }

        return html.AddWithBareLinks(text[position..]);
    }

    /// <summary>The template with its placeholders filled, or null if it is empty or a value is missing.</summary>
    public static Uri? FillTemplate(string template, params (string Placeholder, string? Value)[] values)
    {
        var filled = template;
        foreach (var (placeholder, value) in values)
        {
            if (value is null && template.Contains(placeholder, StringComparison.Ordinal))
            {
                return null;
            }

            filled = filled.Replace(placeholder, Uri.EscapeDataString(value ?? ""), StringComparison.Ordinal);
        }

        return WebAddress.Parse(filled);
    }

    private static IEnumerable<Link> FindEntityLinks(string text, JsonElement entities, TimelineSettings settings)
    {
        List<int>? offsets = null;
        foreach (var kind in EntityKinds)
        {
            foreach (var entity in entities.Items(kind))
            {
                var address = FindAddress(kind, entity, settings);
                if (address is null || ReadIndices(entity) is not (var start, var end))
                {
                    continue;
                }

                offsets ??= CodePointOffsets(text);
                if (end < offsets.Count)
                {
                    yield return new Link(offsets[start], offsets[end], address, entity.Text("display_url"));
                }
            }
        }
    }

    private static Uri? FindAddress(string kind, JsonElement entity, TimelineSettings settings)
    {
        if (WebAddress.Parse(entity.Text("url")) is { } address)
        {
            return address;
        }

        return kind switch
        {
            "hashtags" => FillTemplate(settings.HashtagTemplate, ("{tag}", entity.Text("text"))),
            "user_mentions" => FillTemplate(settings.MentionTemplate, ("{user}", entity.Text("screen_name"))),
            _ => WebAddress.Parse(entity.Text("expanded_url")),
        };
    }

    /// <summary>The code points that the entity covers, or null unless its indices are two rising numbers.</summary>
    private static (int Start, int End)? ReadIndices(JsonElement entity)
    {
        var indices = entity.Field("indices");
        if (indices.ValueKind != JsonValueKind.Array || indices.GetArrayLength() != 2)
        {
            return null;
        }

        var start = indices[0].WholeNumber();
        var end = indices[1].WholeNumber();
        return start >= 0 && start < end ? (start.Value, end.Value) : null;
    }

    /// <summary>Where each code point starts in the string, and lastly where the string ends.</summary>
    private static List<int> CodePointOffsets(string text)
    {
        List<int> offsets = [0];
        foreach (var rune in text.EnumerateRunes())
        {
            offsets.Add(offsets[^1] + rune.Utf16SequenceLength);
        }

        return offsets;
    }

    /// <summary>Adds the text, with the addresses that it spells out as links.</summary>
    private static HtmlBuilder AddWithBareLinks(this HtmlBuilder html, string text)
    {
        var position = 0;
        foreach (var (start, end) in Links.AllInText(text))
        {
            var address = text[start..end];
            html.Add($"{text.AsSpan(position..start)}");
            var isLink = WebAddress.Parse(address) is not null || Links.AsMailOrMagnet(address) is not null;
            if (isLink && address.Length <= HtmlBuilder.MaxValueLength)
            {
                html.OpenLink(address).Add($"{address}</a>");
            }
            else
            {
                html.Add($"{address.AsSpan()}");
            }

            position = end;
        }

        return html.Add($"{text.AsSpan(position)}");
    }

    private sealed record Link(int Start, int End, Uri Address, string? Label);
}
