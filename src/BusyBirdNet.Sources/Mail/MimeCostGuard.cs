using BusyBirdNet.Core;
using MimeKit;

namespace BusyBirdNet.Sources.Mail;

/// <summary>Reads through a message without keeping it, and throws if its tree would take too much memory.</summary>
internal sealed class MimeCostGuard(ParserOptions options, Stream message) : MimeReader(options, message)
{
    private const int MaxParts = 1_000;
    private const int MaxHeaders = 20_000;
    private const int MaxHeaderBytes = 1 << 20;

    private int parts;
    private int headers;
    private long headerBytes;

    protected override void OnHeadersBegin(long beginOffset, int beginLineNumber, CancellationToken cancellationToken)
    {
        parts++;
        if (parts > MaxParts)
        {
            throw new RefusedException("It has more than 1,000 parts.");
        }
    }

    protected override void OnHeaderRead(Header header, int beginLineNumber, CancellationToken cancellationToken)
    {
        headers++;
        headerBytes += header.RawField.Length + header.RawValue.Length;
        if (headers > MaxHeaders || headerBytes > MaxHeaderBytes)
        {
            throw new RefusedException("Its headers are too long.");
        }
    }
}
