using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core;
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
    internal const string NameInErrors = "The file";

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

    private readonly LeftOut leftOut = new();

    /// <summary>
    /// A sentence for each thing that <see cref="Statuses"/> has passed over, once all have been read.
    /// </summary>
    public IReadOnlyList<string> Problems => leftOut.Sentences;

    public bool IsOpml => XmlRootName.Equals("opml", StringComparison.OrdinalIgnoreCase);

    private static ReadOnlySpan<byte> ZipSignature => [(byte)'P', (byte)'K', 3, 4];

    private bool StartsAsJson => head is ['{' or '[' or JsonRecordSeparator, ..];

    /// <summary>Empty if the file is not XML.</summary>
    private string XmlRootName => head.StartsWith('<') ? RootTag().Match(head).Groups["name"].Value : "";

    /// <summary>
    /// Whether the value is an article or an ActivityPub post. Those mean the same whatever else is in their list, so a
    /// long list can be imported in parts.
    /// </summary>
    public static bool StandsAlone(JsonElement value) =>
        ArticleFormats.IsArticle(value) || ActivityStream.HasPosts(value);

    public static bool ListsYouTubeChannels(ReadOnlySpan<byte> file) =>
        SubscriptionFile.IsFromYouTube(DecodeHead(file, charset: null));

    public IReadOnlyList<Outline> Outlines() => OpmlReader.Read(DecodeText());

    /// <summary>The sources that the file lists, as OPML, CSV or plain addresses. Null for any other file.</summary>
    public IReadOnlyList<Outline>? Subscriptions()
    {
        if (IsOpml)
        {
            return Outlines();
        }

        var isOtherFormat = StartsAsJson || XmlRootName.Length > 0 || TwitterArchive.Resembles(head);
        if (isOtherFormat || TwtxtFile.Resembles(head) || RegistrySource.Resembles(head))
        {
            return null;
        }

        return SubscriptionFile.Read(head, () => DecodeText().TrimStart('\uFEFF'));
    }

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

    private string DecodeText() => Charsets.Decode(bytes.Span, hints.Charset);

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

        if (StartsAsJson && !JsonFeedStart().IsMatch(head))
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

    private IEnumerable<JsonElement> ReadJson(Memory<byte> json) =>
        new JsonFile(json, hints, limits, leftOut, now).Statuses(ReadFeed);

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
            + "no list of addresses, accounts or channels, and no line of it is a twtxt post.";
    }

    [GeneratedRegex($@"^{XmlProlog}<(?<name>[\w:.-]+)", RegexOptions.ExplicitCapture | RegexOptions.Singleline)]
    private static partial Regex RootTag();

    [GeneratedRegex(@"^\{" + NoStatusKey + FeedVersionKey, RegexOptions.ExplicitCapture)]
    private static partial Regex JsonFeedStart();
}
