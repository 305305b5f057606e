using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Twtxt;

/// <summary>Maps a twt to a post. A reply names its thread's root in a subject, such as <c>(#abc1234)</c>.</summary>
internal static partial class TwtPosts
{
    private const int MaxTextLength = 100_000;

    // Only mentions may come before a subject, which is (#hash) or (#<hash url>).
    private const string LeadingMentions = @"^(\s*@(<[^<>]*>|[\w.@-]+))*\s*";
    private const string BareHash = @"(?<hash>[\w-]+)";
    private const string LinkedHash = @"<(?<hash>[\w-]+) (?<url>[^<>\s]+)>";

    /// <param name="hash">The twt's own hash; null where it cannot be made.</param>
    /// <param name="findRoot">Gives the post that has a hash, if that post is at hand.</param>
    public static Post Read(Twt twt, string id, Author author, string? hash, Func<string, ReplyParent?> findRoot)
    {
        var rawText = twt.Text.Length > MaxTextLength ? Excerpt.Line(twt.Text, MaxTextLength) : twt.Text;
        var subject = Subject().Match(rawText);
        var subjectText = subject.Groups["all"];
        var markup = rawText.Remove(subjectText.Index, subjectText.Length).ReplaceLineEndings("\n").Trim();
        var (body, pictures) = TwtMarkup.Read(markup, author.Page);

        var rootHash = subject.Success ? subject.Groups["hash"].Value : null;
        var threadHash = rootHash ?? hash;
        return new Post(id, twt.Time, author, body.WithFoundEntities((_, _) => null))
        {
            Media = pictures,
            Reply = rootHash is null ? null : findRoot(rootHash) ?? GuessParent(subject, body),
            Thread = threadHash is null ? null : $"twtxt:#{threadHash}",
            Original = new
            {
                Id = hash,
                Subject = rootHash,
                Feed = author.Id,
                Nick = author.ScreenName,
                Twt = rawText,
            },
        };
    }

    /// <summary>
    /// The user in an address such as <c>/user/wren/twtxt.txt</c> or <c>/~wren/twtxt.txt</c>, or else its host.
    /// </summary>
    public static string NickOf(Uri feed)
    {
        var segments = feed.Segments.Select(segment => segment.Trim('/')).ToArray();
        if (segments is [.., "user", var name, _])
        {
            return name;
        }

        // The first segment is the root, which is empty.
        if (segments is [_, var topFolder, ..] && topFolder.StartsWith('~'))
        {
            return topFolder[1..];
        }

        return feed.IsFile ? Path.GetFileNameWithoutExtension(feed.LocalPath) : feed.Host;
    }

    /// <summary>What a reply itself says of a parent that is not at hand.</summary>
    private static ReplyParent GuessParent(Match subject, PostText body)
    {
        var leadingMention = body.Entities.FirstOrDefault(entity =>
            entity is { Kind: EntityKind.Mention, Range.Start: 0 }
        );
        return new ReplyParent(null, leadingMention?.Name, WebAddress.Parse(subject.Groups["url"].Value));
    }

    [GeneratedRegex(
        $@"{LeadingMentions}(?<all>\(#({BareHash}|{LinkedHash})\) *)",
        RegexOptions.ExplicitCapture | RegexOptions.NonBacktracking
    )]
    private static partial Regex Subject();
}
