using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;
using MimeKit;
using MimeKit.Utils;

namespace BusyBirdNet.Sources.Mail;

/// <summary>Reads what a status takes from a message's headers.</summary>
/// <param name="charset">That of the body, which is the best guess for a header that names none.</param>
internal sealed partial class MailHeaders(HeaderList headers, string? charset)
{
    private const int MaxValueBytes = 16 << 10;
    private const int MaxSubjectLength = 1_000;
    private const int MaxNameLength = 200;
    private const int FirstPlausibleYear = 1980;

    /// <summary>The headers that stored ids and marks are made of.</summary>
    public static IReadOnlyList<HeaderId> Identifying { get; } =
    [HeaderId.MessageId, HeaderId.From, HeaderId.Date, HeaderId.Subject];

    public string? Subject => ToLine(Rfc2047.DecodeText(ReadValue(HeaderId.Subject)), MaxSubjectLength);

    public Author Sender
    {
        get
        {
            var value = ReadValue(headers.Contains(HeaderId.From) ? HeaderId.From : HeaderId.Sender);
            var mailbox = InternetAddressList.TryParse(value, out var list) ? list.Mailboxes.FirstOrDefault() : null;
            var address = ToLine(mailbox?.Address ?? Rfc2047.DecodeText(value), MaxNameLength) ?? "Unknown sender";
            return new Author(Id: null, address, ToLine(mailbox?.Name, MaxNameLength), Avatar: null, Page: null);
        }
    }

    /// <summary>The web address in <c>List-Unsubscribe</c>, or else its mail address.</summary>
    public string? Unsubscribe
    {
        get
        {
            var value = Rfc2047.DecodeText(ReadValue(HeaderId.ListUnsubscribe));
            var written = value.Contains('<')
                ? Bracketed().Matches(value).Select(match => match.Value)
                : value.Split(',');

            // A long address is folded like any other header.
            var links = written.Select(link => WhiteSpace().Replace(link, "")).ToList();
            return links.Find(link => WebAddress.Parse(link) is not null)
                ?? links.Find(link => link.StartsWith("mailto:", StringComparison.OrdinalIgnoreCase));
        }
    }

    /// <summary>A header's bytes without its white space, as another server may fold it elsewhere.</summary>
    public static byte[] Comparable(HeaderList? headers, HeaderId id) =>
        [.. RawValue(headers, id).Where(octet => octet > ' ')];

    public static DateTimeOffset? ParseDate(HeaderList? headers)
    {
        var isDate = DateUtils.TryParse(headers?[HeaderId.Date] ?? "", out var date);
        return isDate && date.Year >= FirstPlausibleYear ? date : null;
    }

    private static byte[] RawValue(HeaderList? headers, HeaderId id) =>
        headers?.FirstOrDefault(header => header.Id == id)?.RawValue ?? [];

    private static string? ToLine(string? text, int maxLength)
    {
        var line = WhiteSpace().Replace(text ?? "", " ").Trim();
        return line.Length > 0 ? Excerpt.Line(line, maxLength) : null;
    }

    [GeneratedRegex("(?<=<)[^<>]+(?=>)")]
    private static partial Regex Bracketed();

    [GeneratedRegex(@"\s+")]
    private static partial Regex WhiteSpace();

    /// <summary>The value in UTF-8, with its encoded words still in it.</summary>
    private byte[] ReadValue(HeaderId id)
    {
        var raw = RawValue(headers, id);
        var value = raw[..Math.Min(raw.Length, MaxValueBytes)];
        var isUtf8 = Utf8.IsValid(value) && !value.Contains((byte)'\e');
        return isUtf8 ? value : Encoding.UTF8.GetBytes(MailCharsets.Decode(value, charset));
    }
}
