using System.Text.RegularExpressions;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Posts;

internal enum EntityKind
{
    Link,
    Tag,
    Mention,
}

/// <param name="Range">In string indices; null if the text does not show it.</param>
/// <param name="Name">A tag without its sign, a screen name, or a link's label.</param>
internal sealed record Entity(EntityKind Kind, (int Start, int End)? Range, string? Name, string? Url)
{
    /// <summary>A mentioned user's id.</summary>
    public string? Id { get; init; }

    /// <summary>Where a shortened link leads.</summary>
    public string? Expanded { get; init; }
}

/// <summary>Plain text with its entities, and the sanitised HTML that it came from, if any.</summary>
internal sealed partial record PostText(string Text, IReadOnlyList<Entity> Entities, string? Html = null)
{
    public static PostText Empty { get; } = new("", []);

    /// <summary>A link is a mention or a tag if an @ or # starts it or stands right before it.</summary>
    /// <param name="omittedClass">Elements of this class are left out.</param>
    public static PostText FromHtml(string? html, Uri? baseAddress, string? omittedClass = null)
    {
        var article = SafeHtml.Read(html ?? "", baseAddress, omittedClass);
        var text = article.Text;
        Entity Read(Anchor anchor)
        {
            var start = anchor.Start > 0 && text[anchor.Start - 1] is '@' or '#' ? anchor.Start - 1 : anchor.Start;
            var label = text[start..anchor.End];
            var kind =
                label.Length < 2 || label.Contains(' ')
                    ? EntityKind.Link
                    : label[0] switch
                    {
                        '@' => EntityKind.Mention,
                        '#' or '＃' => EntityKind.Tag,
                        _ => EntityKind.Link,
                    };
            return new Entity(kind, (start, anchor.End), kind == EntityKind.Link ? label : label[1..], anchor.Url);
        }

        return new PostText(
            text,
            [.. article.Anchors.Where(anchor => WebAddress.Parse(anchor.Url) is not null).Select(Read)],
            string.IsNullOrWhiteSpace(article.Html) ? null : article.Html
        );
    }

    /// <summary>Adds the addresses, tags and mentions that the text spells out but no entity covers.</summary>
    public PostText WithFoundEntities(Func<EntityKind, string, string?> linkTo)
    {
        var (entities, covered) = (Entities.ToList(), new bool[Text.Length]);
        void Cover((int Start, int End) range) => covered.AsSpan(range.Start..range.End).Fill(true);

        entities.ForEach(entity => Cover(entity.Range ?? default));
        var links = Links
            .InText(Text)
            .Select(range => new Entity(EntityKind.Link, range, null, Text[range.Start..range.End]));
        var words = SignedWord()
            .Matches(Text)
            .Select(match => (Kind: match.Value[0] == '@' ? EntityKind.Mention : EntityKind.Tag, Match: match))
            .Select(found => new Entity(
                found.Kind,
                (found.Match.Index, found.Match.Index + found.Match.Length),
                found.Match.Value[1..],
                linkTo(found.Kind, found.Match.Value[1..])
            ));
        foreach (
            var entity in links
                .Concat(words)
                .Where(entity => !covered.AsSpan(entity.Range!.Value.Start..entity.Range.Value.End).Contains(true))
        )
        {
            entities.Add(entity);
            Cover(entity.Range!.Value);
        }

        return this with
        {
            Entities = entities,
        };
    }

    /// <summary>Joins a network's own list of mentions to those in the text, whose links show only part of a name.</summary>
    public PostText WithMentions(IEnumerable<(string? Name, string? Id, string? Url)> mentions)
    {
        var entities = Entities.ToList();
        foreach (
            var (name, id, url) in mentions.Where(mention => mention.Name is not null).Take(StatusWriter.MaxListLength)
        )
        {
            var at = entities.FindIndex(entity => entity.Id is null && url is not null && entity.Url == url);
            at =
                at >= 0
                    ? at
                    : entities.FindIndex(entity =>
                        entity is { Kind: EntityKind.Mention, Id: null }
                        && name!.Split('@')[0].Equals(entity.Name?.Split('@')[0], StringComparison.OrdinalIgnoreCase)
                    );
            entities.Add(
                new Entity(
                    EntityKind.Mention,
                    at < 0 ? null : entities[at].Range,
                    name,
                    url ?? (at < 0 ? null : entities[at].Url)
                )
                {
                    Id = id,
                }
            );
            if (at >= 0)
            {
                entities.RemoveAt(at);
            }
        }

        return this with
        {
            Entities = entities,
        };
    }

    [GeneratedRegex(
        @"(?<![\w&/@#])(#(?=\w*\p{L})\w+|@[A-Za-z0-9_]+(@[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)+)?)",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex SignedWord();
}
