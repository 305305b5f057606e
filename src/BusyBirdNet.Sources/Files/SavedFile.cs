using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Feeds;
using BusyBirdNet.Sources.Files;
using BusyBirdNet.Sources.Opml;
using BusyBirdNet.Sources.Parsing;
using BusyBirdNet.Sources.Posts;
using BusyBirdNet.Sources.Twitter;
using BusyBirdNet.Sources.Twtxt;

namespace BusyBirdNet.Sources;

/// <summary>What a file does not say of itself.</summary>
/// <param name="Url">Where it came from, which gives its statuses the ids that polling there would. It is never contacted.</param>
/// <param name="User">Who wrote it.</param>
public sealed record FileHints(string? Charset = null, Uri? Url = null, string? User = null);

/// <summary>A file that someone hands in. Its format is found from its content, and every failure is a <see cref="RefusedException"/>.</summary>
public sealed partial class SavedFile(
    Memory<byte> bytes,
    FileHints hints,
    Limits limits,
    OutboundSettings outbound,
    DateTimeOffset now
)
{
    private const string Subject = "The file";
    private const int HeadBytes = 64 << 10;

    private readonly string head = Charsets
        .Decode(bytes.Span[..Math.Min(bytes.Length, HeadBytes)], hints.Charset)
        .TrimStart()
        .TrimStart('\uFEFF')
        .TrimStart();

    public bool IsOpml => Root.Equals("opml", StringComparison.OrdinalIgnoreCase);

    private string Root => head is ['<', ..] ? RootTag().Match(head).Groups["name"].Value : "";

    public IReadOnlyList<Outline> Outlines() => OpmlReader.Read(Charsets.Decode(bytes.Span, hints.Charset));

    /// <summary>Each is valid until the next is asked for.</summary>
    public IEnumerable<JsonElement> Statuses()
    {
        try
        {
            return bytes.Span switch
            {
                [(byte)'P', (byte)'K', 3, 4, ..] => throw new RefusedException(
                    "The file is a zip archive; unpack it and import a file from it, such as data/tweets.js."
                ),
                [0x1F, 0x8B, ..] => throw new RefusedException("The file is compressed with gzip; unpack it first."),
                _ when head.Length == 0 => throw new RefusedException("The file is empty."),
                _ when TwitterArchive.Resembles(head) => ReadJson(
                    TwitterArchive.ToJson(TextBytes.ToUtf8(bytes, Subject, hints.Charset))
                ),
                _ when head is ['{' or '[' or '\u001E', ..] && !JsonFeedVersion().IsMatch(head) => ReadJson(bytes),
                _ when Root is "statuses" or "status" or "direct-messages" or "direct_messages" => new SavedReplies(
                    hints,
                    now
                )
                    .ListTweets(TwitterXml.ToJson(bytes.Span, outbound.MaxXmlDepth))
                    .Present(),
                _ => ReadFeed() ?? ReadTwtxt()?.Present() ?? throw Unknown(),
            };
        }
        catch (SourceException fault)
        {
            throw new RefusedException(fault.Message.Replace("The answer", Subject, StringComparison.Ordinal));
        }
    }

    private static bool IsStatus(JsonElement value) =>
        value.ValueKind != JsonValueKind.Object
        || value.GetPropertyCount() == 0
        || value
            .EnumerateObject()
            .Any(member => member.Name is "id" or "text" or "full_text" or "created_at" or "user" or "busybird");

    private IReadOnlyList<JsonElement>? ReadFeed() =>
        FeedFile.Read(bytes.Span, now, hints, outbound.MaxXmlDepth, limits.JsonDepth);

    private IEnumerable<JsonElement> ReadJson(Memory<byte> json)
    {
        IEnumerable<JsonElement> Values() => StatusJson.Read(json, Subject, limits, hints.Charset);

        var replies = new SavedReplies(hints, now);
        var (any, isFeed, stranger) = (false, false, (string?)null);
        foreach (var value in Values())
        {
            isFeed =
                !any
                && value.Text("title") is not null
                && value.Field("items").ValueKind == JsonValueKind.Array
                && !IsStatus(value);
            any |= replies.Notice(value) || IsStatus(value);
            stranger ??= any
                ? null
                : string.Join(", ", value.EnumerateObject().Take(3).Select(member => Excerpt.Quote(member.Name)));
        }

        return isFeed && ReadFeed() is { } items ? items
            : !any && stranger is not null
                ? throw new RefusedException(
                    $"The file is JSON, but holds no status, feed or network's posts; it starts with the keys {stranger}."
                )
            : Values().SelectMany(value => replies.List(value)?.Present() ?? [value]);
    }

    private IReadOnlyList<ListedStatus>? ReadTwtxt()
    {
        var text = TwtxtFile.Decode(bytes.Span, hints.Charset).TrimStart('\uFEFF');
        if (!TwtxtFile.Resembles(text))
        {
            return RegistrySource.Resembles(head)
                ? RegistrySource.List(
                    text,
                    new StatusOrigin(null, hints.Url?.Host, null, RegistrySource.Kind.Name, 0, now)
                )
                : null;
        }

        var file = TwtxtFile.Parse(text);
        var feed = TwtxtFeed.OfSaved(file, hints.Url, hints.User);
        return feed.List(
            file.Twts,
            DateTimeOffset.MinValue,
            new StatusOrigin(null, feed.Nick, feed.Page, TwtxtSource.Kind.Name, 0, now),
            _ => null
        );
    }

    private RefusedException Unknown() =>
        new(
            FeedLinks.IsPage(head)
                ? "The file is a web page, not a feed; add its address as a source, or save the feed that it links to."
            : Root.Length > 0
                ? $"The file is XML that starts with {Excerpt.Quote($"<{Root}>")}, which is no RSS or Atom feed, OPML or list of tweets."
            : bytes.Span[..Math.Min(bytes.Length, 1024)].IndexOf("\0\0\0\0"u8) >= 0 || head.Contains('\uFFFD')
                ? "The file is not text, so it is no feed, OPML, twtxt or JSON."
            : $"The file starts with {Excerpt.Quote(Excerpt.Line(head.Split('\n')[0], 20))}, so it is no RSS, Atom or JSON feed, OPML, Twitter archive or JSON, and no line of it is a twtxt post."
        );

    [GeneratedRegex(
        @"^(?>\s|<!--.*?-->|<[?!][^>]*>|\]>)*<(?<name>[\w:.-]+)",
        RegexOptions.ExplicitCapture | RegexOptions.Singleline
    )]
    private static partial Regex RootTag();

    // Not within a status that quotes or carries one.
    [GeneratedRegex(
        """^\{(?![^{]*"(id|text)"\s*:)[^{]*"version"\s*:\s*"[^"]{0,20}jsonfeed\.org""",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex JsonFeedVersion();
}
