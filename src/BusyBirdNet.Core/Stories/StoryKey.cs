using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Stories;

/// <summary>
/// What a status is about and who published it, as one number that is stored with the status: a 48-bit hash of the
/// subject, then a 16-bit hash of the publisher. 0 is no story.
/// </summary>
public static class StoryKey
{
    /// <summary>How many of the low bits stand for the publisher.</summary>
    public const int VoiceBits = 16;

    internal const long None = 0;

    public static long Of(JsonElement status, string id)
    {
        var subject = FindSubject(status, id);
        if (subject is null)
        {
            return None;
        }

        // One bit is always set, so that no key is None.
        var subjectBits = (Hash(subject) | 1) << VoiceBits;
        var publisherBits = (ushort)Hash(FindPublisher(status, id));
        return subjectBits | publisherBits;
    }

    /// <summary>The key without its publisher, which is also the lowest key of the same story.</summary>
    internal static long WithoutPublisher(long key) => key >> VoiceBits << VoiceBits;

    /// <summary>An article is about its page, and a post about its only link or else about itself.</summary>
    private static string? FindSubject(JsonElement status, string id)
    {
        var shown = status.Shown();
        var linkedArticle = shown.HasTitle() ? null : FindOnlyLink(shown);
        return linkedArticle ?? ArticleAddress.Normalize(WebAddress.Parse(shown.Permalink())) ?? NamePost(status, id);
    }

    private static string? FindOnlyLink(JsonElement shown)
    {
        // A reply, a quote or a list of links says something of its own.
        if (shown.IsReply() || !shown.Field("quoted_status").IsAbsent())
        {
            return null;
        }

        var articles = Facets.Links(shown).Select(ArticleAddress.Normalize).OfType<string>();
        var firstTwo = articles.Distinct().Take(2).ToList();
        return firstTwo.Count == 1 ? firstTwo[0] : null;
    }

    /// <summary>Names a post by its author and id, so that the post and its reposts get the same name.</summary>
    private static string? NamePost(JsonElement status, string id)
    {
        var shown = status.Shown();
        var author = shown.Field("user").Text("screen_name");
        var postId = status.IsRepost() ? shown.Text("id") : id;
        if (author is null || postId is null)
        {
            return null;
        }

        var networkId = shown.Field("busybird").Field("original").Text("id");
        return $"{author} {networkId ?? postId}";
    }

    private static string FindPublisher(JsonElement status, string id)
    {
        // A site is one publisher, whoever wrote the article.
        var source = status.Field("busybird").Field("source");
        if (!status.IsRepost() && status.HasTitle() && source.Text("id") is { } sourceId)
        {
            return sourceId;
        }

        var user = status.Field("user").Text("screen_name");
        return user is null ? id : $"{user} {source.Text("type")}";
    }

    private static long Hash(string text) =>
        BinaryPrimitives.ReadInt64LittleEndian(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
}
