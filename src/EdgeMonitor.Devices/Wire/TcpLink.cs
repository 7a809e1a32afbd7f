using System.Net.Sockets;
using EdgeMonitor.Core.Settings;
using EdgeMonitor.Devices.Posix;
using EdgeMonitor.Devices.Sources;

namespace EdgeMonitor.Devices.Wire;

internal sealed record TcpAddress(string Host, int Port)
{
    public static TcpAddress Read(ConfigReader config, int defaultPort)
    {
        config.Require("host");
        var host = config.CheckedText("host", "a host name or an IP address, with no port", text =>
            Uri.CheckHostName(text) != UriHostNameType.Unknown
        );
        return new(host ?? "", config.Integer("port", 1, ushort.MaxValue) ?? defaultPort);
    }

    public override string ToString()
    {
        if (Host.Contains(':'))
            return $"[{Host}]:{Port}";
        return $"{Host}:{Port}";
    }
}

/// <summary>An open TCP connection.</summary>
internal sealed class TcpLink : ILink
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan Farewell = TimeSpan.FromMilliseconds(300);

    private readonly Socket _socket = new(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
    private readonly SourceContext _context;
    private readonly PolledFile _file;

    public TcpLink(TcpAddress address, SourceContext context)
    {
        _context = context;
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(context.Stopping);
        patience.CancelAfter(Patience);
        try
        {
            _socket.ConnectAsync(address.Host, address.Port, patience.Token).AsTask().GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is SocketException or OperationCanceledException)
        {
            _socket.Dispose();
            throw new IOException(
                error switch
                {
                    SocketException { SocketErrorCode: SocketError.ConnectionRefused } =>
                        $"nothing is listening at {address}; check the port, and that the protocol is switched on",
                    SocketException => $"cannot reach {address}: {error.Message}",
                    _ => $"{address} does not answer; check its power, cable and address",
                }
            );
        }

        _file = PolledFile.Over(_socket, $"{address}", context.Stopping);
        context.Tap?.Opened();
    }

    public int Read(Span<byte> buffer, TimeSpan timeout)
    {
        _context.Flush();
        var count = _file.Read(buffer, timeout);
        if (count > 0)
            _context.Tap?.Received(buffer[..count]);
        return count;
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        _context.Tap?.Sent(bytes);
        _file.Write(bytes, Patience);
    }

    public void Dispose()
    {
        _file.Dispose();
        try
        {
            // Closing with bytes unread resets the connection, and the device may then never see the last request.
            _socket.Shutdown(SocketShutdown.Send);
            Span<byte> unwanted = stackalloc byte[4096];
            var end = _context.Now + Farewell;
            while (_context.Now < end && _socket.Poll(Farewell, SelectMode.SelectRead))
            {
                if (_socket.Receive(unwanted) == 0)
                    break;
            }
        }
        catch (SocketException)
        {
            // It is gone already.
        }

        _socket.Dispose();
    }
}
