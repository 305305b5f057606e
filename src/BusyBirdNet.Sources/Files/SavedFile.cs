using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Feeds;
using BusyBirdNet.Sources.Files;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Opml;
using BusyBirdNet.Sources.Parsing;
using BusyBirdNet.Sources.Posts;
using BusyBirdNet.Sources.Twitter;
using BusyBirdNet.Sources.Twtxt;

namespace BusyBirdNet.Sources;

/// <summary>
/// A file to import. Its format is found from its content, and every failure is a <see cref="RefusedException"/>.
/// </summary>
public sealed partial class SavedFile(
    Memory<byte> bytes,
    FileHints hints,
    Limits limits,
    OutboundSettings outbound,
    DateTimeOffset now
)
{
    private const string NameInErrors = "The file";
    private const int HeadBytes = 64 * 1024;
    private const int BinarySampleBytes = 1024;
    private const char JsonRecordSeparator = '\u001E';

    // Spaces, comments, declarations and the end of a DOCTYPE's internal subset.
    private const string XmlProlog = @"(?>\s|<!--.*?-->|<[?!][^>]*>|\]>)*";

    // A status may quote or carry a feed's version, but has an id or a text at its top level.
    private const string NoStatusKey = """(?![^{]*"(id|text)"\s*:)""";
    private const string FeedVersionKey = """[^{]*"version"\s*:\s*"[^"]{0,20}jsonfeed\.org""";

    /// <summary>The start of the file as text, by which its format is told.</summary>
    private readonly string head = DecodeHead(bytes.Span, hints.Charset);

    public bool IsOpml => XmlRootName.Equals("opml", StringComparison.OrdinalIgnoreCase);

    private static ReadOnlySpan<byte> ZipSignature => [(byte)'P', (byte)'K', 3, 4];

    /// <summary>Empty if the file is not XML.</summary>
    private string XmlRootName => head.StartsWith('<') ? RootTag().Match(head).Groups["name"].Value : "";

    public IReadOnlyList<Outline> Outlines() => OpmlReader.Read(Charsets.Decode(bytes.Span, hints.Charset));

    /// <summary>Each status is valid until the next is asked for.</summary>
    public IEnumerable<JsonElement> Statuses()
    {
        RefuseArchiveOrEmpty();
        try
        {
            return ReadAnyFormat();
        }
        catch (SourceException error)
        {
            // The readers word their errors for a server's response.
            throw new RefusedException(error.Message.Replace("The answer", NameInErrors, StringComparison.Ordinal));
        }
    }

    private static string DecodeHead(ReadOnlySpan<byte> file, string? charset)
    {
        var text = Charsets.Decode(file[..Math.Min(file.Length, HeadBytes)], charset);
        return text.TrimStart().TrimStart('\uFEFF').TrimStart();
    }

    /// <summary>What is not an object, or is empty, also counts, and is left for the intake to judge.</summary>
    private static bool MayBeStatus(JsonElement value)
    {
        if (value.ValueKind != JsonValueKind.Object || value.GetPropertyCount() == 0)
        {
            return true;
        }

        var members = value.EnumerateObject();
        return members.Any(member =>
            member.Name is "id" or "text" or "full_text" or "created_at" or "user" or "busybird"
        );
    }

    private static string QuoteFirstKeys(JsonElement value) =>
        string.Join(", ", value.EnumerateObject().Take(3).Select(member => Excerpt.Quote(member.Name)));

    private void RefuseArchiveOrEmpty()
    {
        if (bytes.Span.StartsWith(ZipSignature))
        {
            throw new RefusedException(
                "The file is a zip archive; unpack it and import a file from it, such as data/tweets.js."
            );
        }

        if (bytes.Span.StartsWith(BodyReader.GzipSignature))
        {
            throw new RefusedException("The file is compressed with gzip; unpack it first.");
        }

        if (head.Length == 0)
        {
            throw new RefusedException("The file is empty.");
        }
    }

    private IEnumerable<JsonElement> ReadAnyFormat()
    {
        if (TwitterArchive.Resembles(head))
        {
            var script = TextBytes.ToUtf8(bytes, NameInErrors, hints.Charset);
            return ReadJson(TwitterArchive.ToJson(script));
        }

        if (head[0] is '{' or '[' or JsonRecordSeparator && !JsonFeedStart().IsMatch(head))
        {
            return ReadJson(bytes);
        }

        if (XmlRootName is "statuses" or "status" or "direct-messages" or "direct_messages")
        {
            var tweets = TwitterXml.ToJson(bytes.Span, outbound.MaxXmlDepth);
            return new SavedReplies(hints, now).ListTweets(tweets).BuildPresent();
        }

        return ReadFeed() ?? ReadTwtxt()?.BuildPresent() ?? throw new RefusedException(ExplainUnknownFormat());
    }

    private IReadOnlyList<JsonElement>? ReadFeed() =>
        FeedFile.Read(bytes.Span, now, hints, outbound.MaxXmlDepth, limits.JsonDepth);

    /// <summary>Goes through the values twice: once to see what they are, and once, lazily, to map them.</summary>
    private IEnumerable<JsonElement> ReadJson(Memory<byte> json)
    {
        IEnumerable<JsonElement> ReadValues() => StatusJson.Read(json, NameInErrors, limits, hints.Charset);

        var replies = new SavedReplies(hints, now);
        var hasPosts = false;
        var mayBeFeed = false;
        string? firstKeys = null;
        foreach (var value in ReadValues())
        {
            mayBeFeed = !hasPosts && JsonFeed.HasTitleAndItems(value) && !MayBeStatus(value);
            var isFromNetwork = replies.Inspect(value);
            hasPosts |= isFromNetwork || MayBeStatus(value);
            if (!hasPosts)
            {
                firstKeys ??= QuoteFirstKeys(value);
            }
        }

        if (mayBeFeed && ReadFeed() is { } feedStatuses)
        {
            return feedStatuses;
        }

        if (!hasPosts && firstKeys is not null)
        {
            throw new RefusedException(
                $"The file is JSON, but holds no status, feed or network's posts; it starts with the keys {firstKeys}."
            );
        }

        return ReadValues().SelectMany(value => replies.List(value)?.BuildPresent() ?? [value]);
    }

    /// <summary>Reads a twtxt file, or a registry's list of twts. Returns null for anything else.</summary>
    private IReadOnlyList<ListedStatus>? ReadTwtxt()
    {
        var text = TwtxtFile.Decode(bytes.Span, hints.Charset).TrimStart('\uFEFF');
        if (TwtxtFile.Resembles(text))
        {
            var file = TwtxtFile.Parse(text);
            var feed = TwtxtFeed.OfSaved(file, hints.Url, hints.User);
            var origin = new StatusOrigin(SourceId: null, feed.Nick, feed.Page, TwtxtSource.Kind.Name, Level: 0, now);
            return feed.List(file.Twts, DateTimeOffset.MinValue, origin, _ => null);
        }

        if (RegistrySource.Resembles(head))
        {
            var origin = new StatusOrigin(
                SourceId: null,
                hints.Url?.Host,
                Site: null,
                RegistrySource.Kind.Name,
                Level: 0,
                now
            );
            return RegistrySource.List(text, origin);
        }

        return null;
    }

    private string ExplainUnknownFormat()
    {
        if (FeedLinks.IsPage(head))
        {
            return "The file is a web page, not a feed; "
                + "add its address as a source, or save the feed that it links to.";
        }

        if (XmlRootName.Length > 0)
        {
            var rootTag = Excerpt.Quote($"<{XmlRootName}>");
            return $"The file is XML that starts with {rootTag}, which is no RSS or Atom feed, OPML or list of tweets.";
        }

        var sample = bytes.Span[..Math.Min(bytes.Length, BinarySampleBytes)];
        if (sample.IndexOf("\0\0\0\0"u8) >= 0 || head.Contains('\uFFFD'))
        {
            return "The file is not text, so it is no feed, OPML, twtxt or JSON.";
        }

        var start = Excerpt.Quote(Excerpt.Line(head.Split('\n')[0], 20));
        return $"The file starts with {start}, so it is no RSS, Atom or JSON feed, OPML, Twitter archive or JSON, "
            + "and no line of it is a twtxt post.";
    }

    [GeneratedRegex($@"^{XmlProlog}<(?<name>[\w:.-]+)", RegexOptions.ExplicitCapture | RegexOptions.Singleline)]
    private static partial Regex RootTag();

    [GeneratedRegex(@"^\{" + NoStatusKey + FeedVersionKey, RegexOptions.ExplicitCapture)]
    private static partial Regex JsonFeedStart();
}
