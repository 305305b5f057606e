using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Cards;

/// <summary>Plain text with its entities, and any other web addresses in it, as links.</summary>
internal static partial class LinkedText
{
    /// <param name="start">Where in the text to begin.</param>
    public static Markup AddLinkedText(this Markup html, string text, int start, JsonElement entities, TimelineSettings settings)
    {
        foreach (var link in Links(text, entities, settings).OrderBy(link => link.Start))
        {
            if (link.Start >= start)
            {
                html.AddWithAddresses(text[start..link.Start]).AddLink(link.Address, link.Label ?? text[link.Start..link.End]);
                start = link.End;
            }
        }

        return html.AddWithAddresses(text[start..]);
    }

    /// <summary>The template with its places filled, or null if it is empty or a value is missing.</summary>
    public static Uri? Fill(string template, params (string Place, string? Value)[] values) =>
        values.Any(value => value.Value is null && template.Contains(value.Place, StringComparison.Ordinal))
            ? null
            : WebAddress.Parse(values.Aggregate(template, (filled, value) => filled.Replace(value.Place, Uri.EscapeDataString(value.Value ?? ""), StringComparison.Ordinal)));

    private static IEnumerable<Link> Links(string text, JsonElement entities, TimelineSettings settings)
    {
        List<int>? offsets = null;
        foreach (var kind in (string[])["urls", "media", "hashtags", "user_mentions"])
        {
            foreach (var entity in entities.Items(kind))
            {
                var address = WebAddress.Parse(entity.Text("url")) ?? kind switch
                {
                    "hashtags" => Fill(settings.HashtagTemplate, ("{tag}", entity.Text("text"))),
                    "user_mentions" => Fill(settings.MentionTemplate, ("{user}", entity.Text("screen_name"))),
                    _ => WebAddress.Parse(entity.Text("expanded_url")),
                };
                offsets ??= CodePointOffsets(text);
                if (address is not null && entity.Items("indices").Take(3).Select(index => index.WholeNumber()).ToList() is [>= 0 and var from, { } to] && from < to && to < offsets.Count)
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

    private static Markup AddWithAddresses(this Markup html, string text)
    {
        var done = 0;
        foreach (Match match in Address().Matches(text))
        {
            var address = WithoutTrailingPunctuation(match.ValueSpan).ToString();
            html.Add($"{text[done..match.Index]}").AddLink(WebAddress.Parse(address), address);
            done = match.Index + address.Length;
        }

        return html.Add($"{text[done..]}");
    }

    // A closing bracket belongs to the address only if it opened one, as Wikipedia's do.
    private static ReadOnlySpan<char> WithoutTrailingPunctuation(ReadOnlySpan<char> address)
    {
        var (round, square) = (address.Count(')') - address.Count('('), address.Count(']') - address.Count('['));
        while (address[^1] is '.' or ',' or ';' or ':' or '!' or '?' or '\'' || (address[^1] == ')' && round-- > 0) || (address[^1] == ']' && square-- > 0))
        {
            address = address[..^1];
        }

        return address;
    }

    // Japanese and Chinese put no space after an address, so their scripts and punctuation end it.
    [GeneratedRegex(@"https?://[^\s<>""\p{Cc}\p{Cs}\u00AB\u00BB\u2000-\u206F\u2E80-\uD7AF\uFF00-\uFFEF]+", RegexOptions.IgnoreCase)]
    private static partial Regex Address();

    private sealed record Link(int Start, int End, Uri Address, string? Label);
}
