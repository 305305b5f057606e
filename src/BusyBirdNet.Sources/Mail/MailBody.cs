using System.Globalization;
using System.Text;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Mail.Layout;
using BusyBirdNet.Sources.Posts;
using MimeKit;

namespace BusyBirdNet.Sources.Mail;

/// <summary>Makes one article of a message: its text, then its other pictures and the names of its files.</summary>
internal sealed class MailBody
{
    private const int MaxTextBytes = 4 << 20;
    private const int MaxNamedFiles = 20;
    private const int MaxNameLength = 100;

    private readonly StringBuilder html = new();
    private readonly List<MimePart> files = [];
    private readonly InlinePictures pictures = new();
    private int textBytes;
    private bool isCut;

    /// <exception cref="RefusedException">The message is encrypted, or would cost too much to read.</exception>
    public static PostText Read(MimeMessage message)
    {
        var body = new MailBody();
        body.Add(message.Body);
        var unshown = body.files.FindAll(file => !body.pictures.IsReferredTo(file));
        body.AddFiles(unshown);

        if (body.html.Length == 0)
        {
            body.html.Append(Remark("This message has nothing to show."));
        }

        var text = PostText.FromHtml(body.pictures.EmbedIn(body.html.ToString()), baseAddress: null);
        return text with { IsCut = text.IsCut || body.isCut };
    }

    private static bool IsBodyText(MimeEntity? part) =>
        part is TextPart { IsAttachment: false } text && (text.IsHtml || text.IsPlain || text.IsEnriched);

    private static bool HoldsHtml(MimeEntity part) =>
        part is TextPart { IsHtml: true } || (part is Multipart multipart && multipart.Any(HoldsHtml));

    private static string Remark(string text) => $"<p><i>{HtmlEscaper.Anywhere.Escape(text)}</i></p>";

    private void Add(MimeEntity? part)
    {
        switch (part)
        {
            case not null when IsEncrypted(part.ContentType):
                throw new RefusedException("It is encrypted.");
            case MultipartAlternative alternatives:
                AddBestOf(alternatives);
                break;
            case Multipart { Count: 0 } broken:
                AddWithoutBoundaries(broken);
                break;
            case Multipart multipart:
                AddAll(multipart);
                break;
            case MessagePart { Message: { } forwarded }:
                AddForwarded(forwarded);
                break;
            case TextPart text when IsBodyText(text):
                AddText(text);
                break;
            case MimePart { ContentType.MediaType: var type } when IsContainer(type):
                throw new RefusedException("Its parts are nested too deeply.");
            case MimePart file when !file.ContentType.MediaSubtype.EndsWith("-signature", StringComparison.Ordinal):
                files.Add(file);
                pictures.Offer(file);
                break;
        }
    }

    private static bool IsContainer(string mediaType) =>
        mediaType.Equals("multipart", StringComparison.OrdinalIgnoreCase);

    private static bool IsEncrypted(ContentType type) =>
        type.IsMimeType("multipart", "encrypted") || type.Parameters["smime-type"] == "enveloped-data";

    private void AddAll(Multipart multipart)
    {
        foreach (var part in multipart)
        {
            Add(part);
        }
    }

    /// <summary>The richest version that has anything to show. Senders do not always put that last.</summary>
    private void AddBestOf(Multipart alternatives)
    {
        if (alternatives.Count == 0)
        {
            AddWithoutBoundaries(alternatives);
            return;
        }

        var start = html.Length;
        RefusedException? refusal = null;
        var versions = alternatives.Where(part => part is Multipart || IsBodyText(part));
        foreach (var version in versions.Reverse().OrderByDescending(HoldsHtml))
        {
            try
            {
                Add(version);
            }
            catch (RefusedException exception)
            {
                refusal = exception;
                html.Length = start;
            }

            if (html.Length > start)
            {
                break;
            }
        }

        if (refusal is not null && html.Length == start)
        {
            throw refusal;
        }

        if (refusal is not null)
        {
            html.Append(
                Remark($"This is the message's plain version, as the other cannot be shown. {refusal.Message}")
            );
        }

        foreach (var picture in alternatives.Where(part => part.ContentType.IsMimeType("image", "*")))
        {
            Add(picture);
        }
    }

    // The boundary that the header names is nowhere in the body, so all of that counts as the preamble.
    private void AddWithoutBoundaries(Multipart broken)
    {
        html.Append(Remark("This message is damaged: its parts cannot be told apart, so it is shown as it came."));
        AddPlain(broken.Preamble ?? "", isFlowed: false, deletesSpace: false);
    }

    private void AddForwarded(MimeMessage message)
    {
        var headers = new MailHeaders(message.Headers, charset: null);
        var sender = headers.Sender;
        html.Append("<hr>").Append(Remark($"From {sender.Name ?? sender.ScreenName}: {headers.Subject}"));
        Add(message.Body);
    }

    private void AddText(TextPart part)
    {
        // A version that is too long is not counted, so that a shorter one can take its place.
        var room = MaxTextBytes - textBytes;
        var bytes = PartContent.Read(part, room + 1);
        if (bytes.Length > room && part.IsHtml)
        {
            throw new RefusedException("Its text is larger than 4 MiB.");
        }

        textBytes = Math.Min(MaxTextBytes, textBytes + bytes.Length);
        var text = MailCharsets.Decode(bytes, part.ContentType.Charset);
        if (part.IsHtml)
        {
            var flat = LayoutFlattener.Flatten(text, pictures.Refer, RoomLeft());
            html.Append(flat.Html);
            isCut |= flat.IsCut;
            return;
        }

        var deletesSpace = "yes".Equals(part.ContentType.Parameters["delsp"], StringComparison.OrdinalIgnoreCase);
        AddPlain(text, part.IsFlowed, deletesSpace);
    }

    private void AddPlain(string text, bool isFlowed, bool deletesSpace)
    {
        var kept = Excerpt.Start(text, RoomLeft());
        isCut |= kept.Length < text.Length;
        html.Append(PlainMail.ToHtml(kept, isFlowed, deletesSpace));
    }

    private int RoomLeft() => Math.Max(0, HtmlOptions.DefaultMaxLength - html.Length);

    private void AddFiles(List<MimePart> unshown)
    {
        var byIsPicture = unshown.ToLookup(InlinePictures.IsPicture);
        foreach (var picture in byIsPicture[true])
        {
            var name = HtmlEscaper.Anywhere.Escape(Excerpt.Line(picture.FileName ?? "", MaxNameLength));
            html.Append(CultureInfo.InvariantCulture, $"<p><img alt=\"{name}\" src=\"{pictures.Refer(picture)}\"></p>");
        }

        var names = byIsPicture[false]
            .Select(file => Excerpt.Line(file.FileName ?? file.ContentType.MimeType, MaxNameLength));
        if (names.Any())
        {
            var more = names.Count() > MaxNamedFiles ? ", …" : "";
            html.Append(Remark($"Attached, in your mailbox: {string.Join(", ", names.Take(MaxNamedFiles))}{more}"));
        }
    }
}
