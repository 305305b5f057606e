using System.Buffers;
using System.Net.WebSockets;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace BusyBirdNet.BrowserTests.Drivers;

/// <summary>Sends WebDriver BiDi commands, one at a time. It subscribes to no events.</summary>
internal sealed class BiDiConnection : IDisposable
{
    private readonly ClientWebSocket socket = new();
    private int lastId;

    public async Task OpenAsync(Uri address)
    {
        using var deadline = new CancellationTokenSource(Waiting.Deadline);
        socket.Options.Proxy = null;
        await socket.ConnectAsync(address, deadline.Token);
    }

    public async Task<JsonNode> SendAsync(string method, object parameters)
    {
        using var deadline = new CancellationTokenSource(Waiting.Deadline);
        lastId++;
        var command = JsonSerializer.SerializeToUtf8Bytes(
            new
            {
                id = lastId,
                method,
                @params = parameters,
            }
        );
        await socket.SendAsync(command, WebSocketMessageType.Text, endOfMessage: true, deadline.Token);

        var reply = await ReceiveAsync(deadline.Token);
        return reply["result"] ?? throw new DriverException($"{method}: {reply["error"]}: {reply["message"]}");
    }

    public void Dispose() => socket.Dispose();

    private async Task<JsonNode> ReceiveAsync(CancellationToken cancellation)
    {
        var message = new ArrayBufferWriter<byte>();
        while (true)
        {
            var part = await socket.ReceiveAsync(message.GetMemory(), cancellation);
            message.Advance(part.Count);
            if (part.EndOfMessage)
            {
                return JsonNode.Parse(message.WrittenSpan)!;
            }
        }
    }
}
