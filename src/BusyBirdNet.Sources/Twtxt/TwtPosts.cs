using System.Text;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Twtxt;

/// <summary>Reads the markup of a twt: its subject, mentions, links and images.</summary>
internal static partial class TwtPosts
{
    private const int MaxTextLength = 100_000;

    /// <param name="hash">Null where it cannot be made.</param>
    /// <param name="findRoot">The post that has this hash, if it is at hand.</param>
    public static Post Read(Twt twt, string id, Author author, string? hash, Func<string, ReplyParent?> findRoot)
    {
        var written = twt.Text.Length > MaxTextLength ? Excerpt.Line(twt.Text, MaxTextLength) : twt.Text;
        var subject = Subject().Match(written);
        var root = subject.Success ? subject.Groups["hash"].Value : null;
        var (body, pictures) = ReadMarkup(
            written.Remove(subject.Groups["all"].Index, subject.Groups["all"].Length).ReplaceLineEndings("\n").Trim(),
            author.Page
        );
        var answered = body.Entities.FirstOrDefault(entity => entity is { Kind: EntityKind.Mention, Range.Start: 0 });
        return new Post(id, twt.Time, author, body.WithFoundEntities((_, _) => null))
        {
            Media = pictures,
            Reply = root is null
                ? null
                : findRoot(root)
                    ?? new ReplyParent(null, answered?.Name, WebAddress.Parse(subject.Groups["url"].Value)),
            Thread = (root ?? hash) is { } thread ? $"twtxt:#{thread}" : null,
            Original = new
            {
                Id = hash,
                Subject = root,
                Feed = author.Id,
                Nick = author.ScreenName,
                Twt = written,
            },
        };
    }

    /// <summary>The user in an address such as <c>/user/wren/twtxt.txt</c> or <c>/~wren/twtxt.txt</c>, else its host.</summary>
    public static string NickOf(Uri feed) =>
        feed.Segments.Select(segment => segment.Trim('/')).ToArray() switch
        {
            [.., "user", var name, _] => name,
            [_, ['~', .. var name], ..] => name,
            _ => feed.IsFile ? Path.GetFileNameWithoutExtension(feed.LocalPath) : feed.Host,
        };

    private static (PostText Body, List<Media?> Pictures) ReadMarkup(string written, Uri? feed)
    {
        var (text, entities, pictures, done) = (new StringBuilder(), new List<Entity>(), new List<Media?>(), 0);
        foreach (Match match in Markup().Matches(written))
        {
            var (sign, label) = (
                match.Groups["sign"].Value,
                match.Groups["label"].Value is { Length: > 0 } given ? given : null
            );
            if (Links.Resolve(match.Groups["url"].Value, sign is "@" or "#" ? null : feed) is not { } address)
            {
                continue;
            }

            text.Append(written, done, match.Index - done);
            done = match.Index + match.Length;
            if (sign == "!")
            {
                pictures.Add(
                    Media.Of(address.AbsoluteUri, null, label) is { Type: not "application/octet-stream" } known
                        ? known
                        : Media.Of(address.AbsoluteUri, "image", label)
                );
                continue;
            }

            var (kind, name) = sign switch
            {
                "@" => (EntityKind.Mention, label ?? NickOf(address)),
                "#" => (EntityKind.Tag, label ?? address.Segments[^1]),
                _ => (EntityKind.Link, label ?? address.AbsoluteUri),
            };
            var start = text.Length;
            entities.Add(
                new Entity(kind, (start, text.Append(sign).Append(name).Length), name, address.AbsoluteUri)
                {
                    Id = kind == EntityKind.Mention ? address.AbsoluteUri : null,
                }
            );
        }

        var whole = text.Append(written, done, written.Length - done).ToString();
        return (
            new PostText(
                whole[..Math.Max(whole.TrimEnd().Length, entities.LastOrDefault()?.Range?.End ?? 0)],
                entities
            ),
            pictures
        );
    }

    [GeneratedRegex(
        @"^(\s*@(<[^<>]*>|[\w.@-]+))*\s*(?<all>\(#((?<hash>[\w-]+)|<(?<hash>[\w-]+) (?<url>[^<>\s]+)>)\) *)",
        RegexOptions.ExplicitCapture | RegexOptions.NonBacktracking
    )]
    private static partial Regex Subject();

    [GeneratedRegex(
        @"(?<sign>[@#])<((?<label>[^<>\s]{1,200}) +)?(?<url>[^<>\s]{1,2000})>|(?<sign>!?)\[(?<label>[^\[\]]{0,1000})\]\((?<url>([^()\s]|\([^()\s]{0,200}\)){1,2000})( ""[^""]{0,1000}"")?\)",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Markup();
}
