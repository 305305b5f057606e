using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Stories;

/// <summary>
/// What a status is about and who says so, as one number that is stored with it: 48 bits of the story and 16 of the
/// voice. 0 is no story.
/// </summary>
public static partial class StoryKey
{
    public const int VoiceBits = 16;

    public static long Of(JsonElement status, string id)
    {
        var (shown, own) = (status.Shown(), status.Field("busybird"));
        var author = shown.Field("user").Text("screen_name");
        var isArticle = shown.Field("busybird").Text("title") is not null;
        var story = (isArticle ? Article(WebAddress.Parse(shown.Permalink())) : null)
            ?? OnlyLink(shown)
            ?? Article(WebAddress.Parse(shown.Permalink()))
            ?? (
                author is not null && (status.IsRepost() ? shown.Text("id") : id) is { } post
                    ? $"{author} {shown.Field("busybird").Field("original").Text("id") ?? post}"
                    : null
            );

        // A site speaks with one voice, whoever wrote the article.
        var voice = (isArticle && !status.IsRepost() ? own.Field("source").Text("id") : null)
            ?? (
                status.Field("user").Text("screen_name") is { } name ? $"{name} {own.Field("source").Text("type")}" : id
            );
        return story is null ? 0 : ((Hash(story) | 1) << VoiceBits) | (ushort)Hash(voice);
    }

    /// <summary>The address as it names an article, without what differs between two links to one; null for a home page.</summary>
    internal static string? Article(Uri? address)
    {
        if (address is null)
        {
            return null;
        }

        var path = Decoration().Replace(address.AbsolutePath, "");
        var query = address
            .Query.TrimStart('?')
            .Split('&', StringSplitOptions.RemoveEmptyEntries)
            .Where(pair => !Tracking().IsMatch(pair))
            .Order(StringComparer.Ordinal)
            .ToList();

        // Some sites route by the fragment.
        var route = address.Fragment is ['#', '!' or '/', _, ..] ? address.Fragment : "";
        return query.Count + route.Length == 0 && Landing().IsMatch(path)
            ? null
            : $"{MirrorPrefix().Replace(address.IdnHost, "")}{(address.IsDefaultPort ? "" : $":{address.Port}")}{Uri.UnescapeDataString(path)}?{string.Join('&', query)}{route}";
    }

    // A reply, a quote or a list of links says something of its own.
    private static string? OnlyLink(JsonElement shown) =>
        !shown.IsReply()
        && shown.Field("quoted_status").IsAbsent()
        && Facets.Links(shown).Select(Article).OfType<string>().Distinct().Take(2).ToList() is [var only]
        && shown.Field("busybird").Text("title") is null
            ? only
            : null;

    private static long Hash(string text) =>
        BinaryPrimitives.ReadInt64LittleEndian(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    [GeneratedRegex(@"(/index\.(html?|php)|/amp)?/*$")]
    private static partial Regex Decoration();

    [GeneratedRegex(@"^(/([a-z]{2}([-_][a-z]{2})?|home|blog|news|about|[@~][^/]+))?$", RegexOptions.IgnoreCase)]
    private static partial Regex Landing();

    [GeneratedRegex(@"^(www|m|mobile|amp)\.(?=.+\.)")]
    private static partial Regex MirrorPrefix();

    [GeneratedRegex(
        @"^((utm|mtm|pk|mc|ns|at|oly|vero|wt)[_.]\w+|(fb|g|d|ms|tw|tt|y)cl(k)?id|[gw]braid|igsh(id)?|_ga|_gl|_hs\w+|mkt_tok|ref|ref_src|ref_url|referrer|source|cmp(id)?|ocid|ncid|smid|si|share|feature|rss|amp|xtor)(=|$)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Tracking();
}
