using System.Security.Cryptography;
using System.Text;
using BusyBirdNet.Core;
using MimeKit;

namespace BusyBirdNet.Sources.Mail;

/// <summary>A message as the server gave it.</summary>
internal sealed class RawMessage(MessageSummary summary, ArraySegment<byte> content)
{
    private const int MaxHeaderBytes = 256 << 10;
    private const int MaxMimeDepth = 30;
    private const int IdBytes = 16;

    public MessageSummary Summary => summary;

    public ArraySegment<byte> Content => content;

    /// <summary>A sentence that says why the content is not the whole message; null if it is.</summary>
    public string? Problem { get; init; }

    /// <summary>Those at the top, which can be read whatever follows them.</summary>
    public HeaderList Headers => field ??= ReadHeaders();

    /// <summary>
    /// A hash of what the sender wrote, without what servers add. A Message-ID alone may be missing or used twice.
    /// Stored ids are made of this, so it must never change.
    /// </summary>
    public string ComputeId()
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var isUnnamed = !Headers.Contains(HeaderId.MessageId) && !Headers.Contains(HeaderId.Date);
        foreach (var id in isUnnamed ? [.. MailHeaders.Identifying, HeaderId.Received] : MailHeaders.Identifying)
        {
            hash.AppendData([.. MailHeaders.Comparable(Headers, id), 0]);
        }

        var bodyStart = content.AsSpan().IndexOf("\r\n\r\n"u8);
        hash.AppendData(content.AsSpan(Math.Max(0, bodyStart)).TrimEnd("\r\n"u8));
        if (Problem is not null)
        {
            var received = content.Count == 0 ? summary.Received?.ToUnixTimeSeconds() : null;
            hash.AppendData(Encoding.ASCII.GetBytes($"{summary.Size} {received}"));
        }

        return "mail:" + Convert.ToHexStringLower(hash.GetHashAndReset(), 0, IdBytes);
    }

    /// <exception cref="RefusedException">The message is not whole, is not mail, or would cost too much.</exception>
    public MimeMessage Parse()
    {
        if (Problem is not null)
        {
            throw new RefusedException(Problem);
        }

        var options = new ParserOptions { MaxMimeDepth = MaxMimeDepth };
        try
        {
            MimeCostGuard.Check(options, content);
            return MimeMessage.Load(options, Open(content.Count), persistent: true);
        }
        catch (FormatException)
        {
            throw new RefusedException("It is not in the format of a mail message.");
        }
    }

    private MemoryStream Open(int length) => new(content.Array!, content.Offset, length, writable: false);

    private HeaderList ReadHeaders()
    {
        try
        {
            return HeaderList.Load(Open(Math.Min(content.Count, MaxHeaderBytes)));
        }
        catch (FormatException)
        {
            return [];
        }
    }
}
