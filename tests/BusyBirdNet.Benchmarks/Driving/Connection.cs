using System.Globalization;
using System.Net.Security;
using System.Net.Sockets;
using System.Text;

namespace BusyBirdNet.Benchmarks.Driving;

/// <summary>
/// A bare HTTP/1.1 client. HttpClient costs more than the server's quickest routes, which would flatter every ratio to
/// them.
/// </summary>
internal sealed class Connection(Uri server) : IDisposable
{
    private const string LineEnd = "\r\n";

    // Where the code is in a status line, such as "HTTP/1.1 200 OK".
    private const int StatusCodeStart = 9;
    private const int StatusCodeLength = 3;
    private const int MaxQuotedBytes = 200;

    private Stream? stream;
    private byte[] buffer = new byte[1024];
    private int filled;

    public static byte[] Request(string method, Uri address, ReadOnlySpan<byte> body = default)
    {
        var content = method == "GET" ? "" : $"Content-Type: application/json\r\nContent-Length: {body.Length}\r\n";
        var head = $"{method} {address.PathAndQuery} HTTP/1.1\r\nHost: {address.Authority}\r\n{content}\r\n";
        return [.. Encoding.ASCII.GetBytes(head), .. body];
    }

    /// <summary>Gives the body of a successful reply, valid until the next call.</summary>
    public async ValueTask<ReadOnlyMemory<byte>> AskAsync(byte[] request)
    {
        await SendAsync(request);
        return await ReceiveAsync();
    }

    public async ValueTask SendAsync(byte[] request)
    {
        stream ??= await ConnectAsync();
        await stream.WriteAsync(request);
    }

    public async ValueTask<ReadOnlyMemory<byte>> ReceiveAsync()
    {
        filled = 0;
        var start = await FindAsync("\r\n\r\n", 0);
        var head = Encoding.ASCII.GetString(buffer, 0, start);
        var closes = head.StartsWith("HTTP/1.0", StringComparison.Ordinal) || Header(head, "\nConnection:") is "close";

        int end;
        if (Header(head, "\nContent-Length:") is { } length)
        {
            end = start + int.Parse(length, CultureInfo.InvariantCulture);
            await FillAsync(end);
        }
        else if (Header(head, "\nTransfer-Encoding:") is "chunked")
        {
            end = await JoinChunksAsync(start);
        }
        else
        {
            // With neither header, the body ends where the connection does.
            closes = true;
            while (await ReadAsync()) { }

            end = filled;
        }

        if (closes)
        {
            Dispose();
        }

        if (head[StatusCodeStart] != '2')
        {
            var status = head.Substring(StatusCodeStart, StatusCodeLength);
            var excerpt = Encoding.UTF8.GetString(buffer, start, Math.Min(end - start, MaxQuotedBytes));
            throw new IOException($"{server} answered {status}: {excerpt}");
        }

        return buffer.AsMemory(start..end);
    }

    public void Dispose()
    {
        stream?.Dispose();
        stream = null;
    }

    private static string? Header(string head, string name)
    {
        var nameStart = head.IndexOf(name, StringComparison.OrdinalIgnoreCase);
        if (nameStart < 0)
        {
            return null;
        }

        var lineEnd = head.IndexOf('\r', nameStart);
        return head[(nameStart + name.Length)..lineEnd].Trim();
    }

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

    /// <summary>Moves the content of the chunks together in the buffer, and returns where the body then ends.</summary>
    private async ValueTask<int> JoinChunksAsync(int bodyStart)
    {
        var bodyEnd = bodyStart;
        var chunkStart = bodyStart;
        int size;
        do
        {
            var contentStart = await FindAsync(LineEnd, chunkStart);
            var sizeDigits = buffer.AsSpan(chunkStart..(contentStart - LineEnd.Length));
            size = int.Parse(sizeDigits, NumberStyles.HexNumber, CultureInfo.InvariantCulture);
            chunkStart = contentStart + size + LineEnd.Length;
            await FillAsync(chunkStart);
            buffer.AsSpan(contentStart, size).CopyTo(buffer.AsSpan(bodyEnd));
            bodyEnd += size;
        } while (size != 0);

        return bodyEnd;
    }

    /// <summary>Reads until the mark has arrived, and returns the position after it.</summary>
    private async ValueTask<int> FindAsync(string mark, int from)
    {
        var bytes = Encoding.ASCII.GetBytes(mark);
        while (true)
        {
            var offset = buffer.AsSpan(from..filled).IndexOf(bytes);
            if (offset >= 0)
            {
                return from + offset + bytes.Length;
            }

            await FillAsync(filled + 1);
        }
    }

    private async ValueTask FillAsync(int length)
    {
        while (filled < length)
        {
            if (!await ReadAsync())
            {
                throw new IOException($"{server} closed the connection before its reply ended.");
            }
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
