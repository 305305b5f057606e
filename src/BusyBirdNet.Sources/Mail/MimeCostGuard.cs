using BusyBirdNet.Core;
using MimeKit;

namespace BusyBirdNet.Sources.Mail;

/// <summary>Reads through a message without keeping it, and throws if parsing it would cost too much.</summary>
internal sealed class MimeCostGuard : MimeReader
{
    private const int MaxParts = 1_000;
    private const int MaxHeaders = 20_000;
    private const int MaxHeaderBytes = 1 << 20;

    private readonly FencedStream message;
    private int parts;
    private int headers;
    private long headerBytes;

    private MimeCostGuard(ParserOptions options, FencedStream message)
        : base(options, message) => this.message = message;

    /// <exception cref="RefusedException">The message has too many parts or headers.</exception>
    public static void Check(ParserOptions options, ArraySegment<byte> content)
    {
        using var message = new FencedStream(content);
        new MimeCostGuard(options, message).ReadMessage();
    }

    protected override void OnHeadersBegin(long beginOffset, int beginLineNumber, CancellationToken cancellationToken)
    {
        parts++;
        if (parts > MaxParts)
        {
            throw new RefusedException("It has more than 1,000 parts.");
        }

        // One endless header takes quadratic time, and is reported only once it has been read.
        message.Fence = beginOffset + MaxHeaderBytes - headerBytes;
    }

    protected override void OnHeaderRead(Header header, int beginLineNumber, CancellationToken cancellationToken)
    {
        headers++;
        if (headers > MaxHeaders)
        {
            throw HeadersTooLong();
        }
    }

    protected override void OnHeadersEnd(
        long beginOffset,
        int beginLineNumber,
        long endOffset,
        int endLineNumber,
        CancellationToken cancellationToken
    )
    {
        headerBytes += endOffset - beginOffset;
        message.Fence = long.MaxValue;
    }

    private static RefusedException HeadersTooLong() => new("Its headers are too long.");

    private sealed class FencedStream(ArraySegment<byte> content)
        : MemoryStream(content.Array!, content.Offset, content.Count, writable: false)
    {
        /// <summary>The position past which reading fails.</summary>
        public long Fence { get; set; } = long.MaxValue;

        public override int Read(byte[] buffer, int offset, int count)
        {
            if (Position > Fence)
            {
                throw HeadersTooLong();
            }

            return base.Read(buffer, offset, count);
        }
    }
}
