using System.Net;
using System.Net.Sockets;

namespace BusyBirdNet.BrowserTests;

/// <summary>Ports on 127.0.0.1.</summary>
internal static class Loopback
{
    // Bound, so that nothing else can take its port, but never listening.
    private static readonly Socket DeadSocket = BindToFreePort();

    /// <summary>A port that refuses every connection. As a browser's proxy, it keeps that off the network.</summary>
    public static int DeadPort => PortOf(DeadSocket);

    public static int FindFreePort()
    {
        using var socket = BindToFreePort();
        return PortOf(socket);
    }

    private static Socket BindToFreePort()
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return socket;
    }

    private static int PortOf(Socket socket) => ((IPEndPoint)socket.LocalEndPoint!).Port;
}
