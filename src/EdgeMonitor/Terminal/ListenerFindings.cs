using System.Net;
using System.Net.Sockets;
using EdgeMonitor.Configuration;

namespace EdgeMonitor.Terminal;

/// <summary>Whether a service that is stopped could listen where it is configured to.</summary>
internal static class ListenerFindings
{
    public static IEnumerable<Finding> Of(GatewayOptions options)
    {
        if (options.Http.Listen is { } http)
            yield return Examine("http.listen", http);
        if (options.Uplink?.Embedded is { } broker)
            yield return Examine("broker.listen", broker.Listen);
    }

    private static Finding Examine(string key, IPEndPoint address)
    {
        try
        {
            // Binding is enough to tell, and lets nobody connect.
            using Socket socket = new(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            socket.Bind(address);
            return new(Tone.Good, key, $"{address} is free");
        }
        catch (SocketException error)
        {
            return Describe(key, address, error);
        }
    }

    private static Finding Describe(string key, IPEndPoint address, SocketException error) =>
        error.SocketErrorCode switch
        {
            SocketError.AddressAlreadyInUse => new(
                Tone.Bad,
                key,
                $"another program has {address}, so the service cannot start",
                "choose another port, or stop that program; 'sudo ss -ltnp' names it"
            ),

            // The service may run as a user who is allowed to.
            SocketError.AccessDenied => new(
                Tone.Caution,
                key,
                $"{Environment.UserName} may not listen on {address}",
                "choose a port from 1024 up"
            ),
            _ => new(
                Tone.Bad,
                key,
                $"cannot listen on {address}: {error.Message}",
                "give an address that this machine has"
            ),
        };
}
