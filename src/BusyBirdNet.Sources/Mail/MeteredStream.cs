using System.Net.Sockets;

namespace BusyBirdNet.Sources.Mail;

/// <summary>A connection that fails once too much has been read, as MailKit keeps a whole answer in memory.</summary>
internal sealed class MeteredStream(Socket socket) : NetworkStream(socket, ownsSocket: true)
{
    /// <summary>How many more bytes may be read. It is negative once too many have been.</summary>
    public long Allowance { get; set; }

    public override int Read(byte[] buffer, int offset, int count) => Count(base.Read(buffer, offset, count));

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        ReadAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override async ValueTask<int> ReadAsync(
        Memory<byte> buffer,
        CancellationToken cancellationToken = default
    ) => Count(await base.ReadAsync(buffer, cancellationToken));

    private int Count(int read)
    {
        Allowance -= read;
        if (Allowance < 0)
        {
            throw new IOException("The answer is too long.");
        }

        return read;
    }
}
