using System.Globalization;
using System.Net.Security;
using System.Net.Sockets;
using System.Text;

namespace BusyBirdNet.Benchmarks.Driving;

/// <summary>A bare HTTP/1.1 client. HttpClient costs more than the server's quickest routes, which would flatter every ratio to them.</summary>
internal sealed class Connection(Uri server) : IDisposable
{
    private Stream? stream;
    private byte[] buffer = new byte[1024];
    private int filled;

    public static byte[] Request(string method, Uri address, ReadOnlySpan<byte> body = default)
    {
        var content = method == "GET" ? "" : $"Content-Type: application/json\r\nContent-Length: {body.Length}\r\n";
        return
        [
            .. Encoding.ASCII.GetBytes(
                $"{method} {address.PathAndQuery} HTTP/1.1\r\nHost: {address.Authority}\r\n{content}\r\n"
            ),
            .. body,
        ];
    }

    /// <summary>Gives the body of a successful reply, valid until the next call.</summary>
    public async ValueTask<ReadOnlyMemory<byte>> AskAsync(byte[] request)
    {
        await SendAsync(request);
        return await ReceiveAsync();
    }

    public async ValueTask SendAsync(byte[] request) => await (stream ??= await ConnectAsync()).WriteAsync(request);

    public async ValueTask<ReadOnlyMemory<byte>> ReceiveAsync()
    {
        filled = 0;
        var start = await FindAsync("\r\n\r\n", 0);
        var head = Encoding.ASCII.GetString(buffer, 0, start);
        var end = start;
        var closes = head.StartsWith("HTTP/1.0", StringComparison.Ordinal) || Header(head, "\nConnection:") is "close";
        if (Header(head, "\nContent-Length:") is { } length)
        {
            await FillAsync(end += int.Parse(length, CultureInfo.InvariantCulture));
        }
        else if (Header(head, "\nTransfer-Encoding:") is "chunked")
        {
            end = await JoinChunksAsync(start);
        }
        else
        {
            for (closes = true; await ReadAsync(); ) { }

            end = filled;
        }

        if (closes)
        {
            Dispose();
        }

        return head[9] == '2'
            ? buffer.AsMemory(start..end)
            : throw new IOException(
                $"{server} answered {head[9..12]}: {Encoding.UTF8.GetString(buffer, start, Math.Min(end - start, 200))}"
            );
    }

    public void Dispose()
    {
        stream?.Dispose();
        stream = null;
    }

    private static string? Header(string head, string name) =>
        head.IndexOf(name, StringComparison.OrdinalIgnoreCase) is >= 0 and var at
            ? head[(at + name.Length)..head.IndexOf('\r', at)].Trim()
            : null;

    private async Task<Stream> ConnectAsync()
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        await socket.ConnectAsync(server.DnsSafeHost, server.Port);
        var plain = new NetworkStream(socket, ownsSocket: true);
        if (server.Scheme == Uri.UriSchemeHttp)
        {
            return plain;
        }

        var secure = new SslStream(plain);
        await secure.AuthenticateAsClientAsync(server.DnsSafeHost);
        return secure;
    }

    private async ValueTask<int> JoinChunksAsync(int end)
    {
        for (int at = end, size = -1; size != 0; end += size)
        {
            var content = await FindAsync("\r\n", at);
            size = int.Parse(buffer.AsSpan(at..(content - 2)), NumberStyles.HexNumber, CultureInfo.InvariantCulture);
            await FillAsync(at = content + size + 2);
            buffer.AsSpan(content, size).CopyTo(buffer.AsSpan(end));
        }

        return end;
    }

    /// <summary>The place after the mark.</summary>
    private async ValueTask<int> FindAsync(string mark, int from)
    {
        for (var bytes = Encoding.ASCII.GetBytes(mark); ; await FillAsync(filled + 1))
        {
            if (buffer.AsSpan(from..filled).IndexOf(bytes) is >= 0 and var at)
            {
                return from + at + bytes.Length;
            }
        }
    }

    private async ValueTask FillAsync(int length)
    {
        while (filled < length)
        {
            _ = await ReadAsync()
                ? 0
                : throw new IOException($"{server} closed the connection before its reply ended.");
        }
    }

    private async ValueTask<bool> ReadAsync()
    {
        if (filled == buffer.Length)
        {
            Array.Resize(ref buffer, filled * 2);
        }

        var read = await stream!.ReadAsync(buffer.AsMemory(filled));
        filled += read;
        return read > 0;
    }
}
