using System.Text.RegularExpressions;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Posts;

/// <summary>Plain text with its entities, and the sanitised HTML that it came from, if any.</summary>
internal sealed partial record PostText(string Text, IReadOnlyList<Entity> Entities, string? Html = null)
{
    private const string NotInWordOrAddress = @"(?<![\w&/@#])";
    private const string TagWithALetter = @"#(?=\w*\p{L})\w+";
    private const string MentionedUser = "@[A-Za-z0-9_]+";
    private const string MentionedServer = @"@[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)+";

    public static PostText Empty { get; } = new("", []);

    /// <summary>The post was too long, and its end is missing.</summary>
    public bool IsCut { get; init; }

    /// <summary>Sanitises the HTML, and makes an entity of each of its links.</summary>
    /// <param name="omittedClass">Elements of this class are left out.</param>
    public static PostText FromHtml(string? html, Uri? baseAddress, string? omittedClass = null)
    {
        var article = SafeHtml.Read(html ?? "", baseAddress, omittedClass);
        var entities = article
            .Anchors.Where(anchor => WebAddress.Parse(anchor.Url) is not null)
            .Select(anchor => ToEntity(anchor, article.Text));
        return new PostText(article.Text, [.. entities], string.IsNullOrWhiteSpace(article.Html) ? null : article.Html)
        {
            IsCut = article.IsCut,
        };
    }

    /// <summary>Adds the addresses, tags and mentions that the text spells out but no entity covers.</summary>
    /// <param name="linkTo">Gives the address for a tag or a mention, by its name.</param>
    public PostText WithFoundEntities(Func<EntityKind, string, string?> linkTo)
    {
        var entities = Entities.ToList();
        var covered = new bool[Text.Length];
        Span<bool> CoverageOf(Entity entity) => entity.Range is { } range ? covered.AsSpan(range.Start..range.End) : [];

        foreach (var entity in entities)
        {
            CoverageOf(entity).Fill(true);
        }

        foreach (var found in FindEntities(linkTo))
        {
            var coverage = CoverageOf(found);
            if (!coverage.Contains(true))
            {
                entities.Add(found);
                coverage.Fill(true);
            }
        }

        return this with
        {
            Entities = entities,
        };
    }

    /// <summary>Merges a network's list of mentions with the text's, whose links show only part of a name.</summary>
    public PostText WithMentions(IEnumerable<(string? Name, string? Id, string? Url)> mentions)
    {
        var entities = Entities.ToList();
        var named = mentions.Where(mention => mention.Name is not null).Take(StatusWriter.MaxListLength);
        foreach (var (name, id, url) in named)
        {
            var index = FindMentionInText(entities, name!, url);
            var inText = index >= 0 ? entities[index] : null;
            entities.Add(new Entity(EntityKind.Mention, inText?.Range, name, url ?? inText?.Url) { Id = id });
            if (inText is not null)
            {
                entities.RemoveAt(index);
            }
        }

        return this with
        {
            Entities = entities,
        };
    }

    /// <summary>A link is a mention or a tag if it is one word, and an @ or # starts it or stands before it.</summary>
    private static Entity ToEntity(Anchor anchor, string text)
    {
        var followsSign = anchor.Start > 0 && text[anchor.Start - 1] is '@' or '#';
        var start = followsSign ? anchor.Start - 1 : anchor.Start;
        var label = text[start..anchor.End];
        var kind = KindOfLabel(label);
        var name = kind == EntityKind.Link ? label : label[1..];
        return new Entity(kind, (start, anchor.End), name, anchor.Url);
    }

    private static EntityKind KindOfLabel(string label)
    {
        if (label.Length < 2 || label.Contains(' '))
        {
            return EntityKind.Link;
        }

        return label[0] switch
        {
            '@' => EntityKind.Mention,
            '#' or '＃' => EntityKind.Tag,
            _ => EntityKind.Link,
        };
    }

    /// <summary>The index of an entity without an id that has this address, or else this user's name; or -1.</summary>
    private static int FindMentionInText(List<Entity> entities, string name, string? url)
    {
        var byUrl = url is null ? -1 : entities.FindIndex(entity => entity.Id is null && entity.Url == url);
        if (byUrl >= 0)
        {
            return byUrl;
        }

        var user = WithoutServer(name);
        return entities.FindIndex(entity =>
            entity is { Kind: EntityKind.Mention, Id: null }
            && string.Equals(user, WithoutServer(entity.Name), StringComparison.OrdinalIgnoreCase)
        );
    }

    private static string? WithoutServer(string? handle) => handle?.Split('@')[0];

    /// <summary>Addresses come first, so that they win over a tag or a mention inside them.</summary>
    private IEnumerable<Entity> FindEntities(Func<EntityKind, string, string?> linkTo)
    {
        foreach (var range in Links.InText(Text))
        {
            yield return new Entity(EntityKind.Link, range, Name: null, Text[range.Start..range.End]);
        }

        foreach (Match match in TagOrMention().Matches(Text))
        {
            var kind = match.Value[0] == '@' ? EntityKind.Mention : EntityKind.Tag;
            var name = match.Value[1..];
            yield return new Entity(kind, (match.Index, match.Index + match.Length), name, linkTo(kind, name));
        }
    }

    [GeneratedRegex(
        $"{NotInWordOrAddress}({TagWithALetter}|{MentionedUser}({MentionedServer})?)",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex TagOrMention();
}
