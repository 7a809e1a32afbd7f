using System.Net;
using System.Net.Sockets;

namespace EdgeMonitor.Testing;

/// <summary>Debian's broker on loopback. It keeps its sessions and retained messages over a restart.</summary>
internal sealed class Mosquitto : IDisposable
{
    private static readonly Lock PortLock = new();
    private static int _lastPort = 20_000 + Random.Shared.Next(10_000);

    private readonly TempFolder _folder = new();
    private Child? _process;

    /// <param name="settings">Added after the open listener, so they can change it or start another.</param>
    public Mosquitto(string settings = "") => Configure(settings);

    public int Port { get; } = FreePort();

    public string Url => $"mqtt://127.0.0.1:{Port}";

    /// <summary>Since it was last started.</summary>
    public string[] Log => _process!.Errors;

    /// <summary>A port below those that the kernel hands out, so that no outgoing connection takes it before it is used.</summary>
    public static int FreePort()
    {
        lock (PortLock)
        {
            while (Core.Settings.ListenAddress.FreePort(++_lastPort) != _lastPort)
                continue;
            return _lastPort;
        }
    }

    public void Configure(string settings) =>
        _folder.Write(
            "mosquitto.conf",
            $"""
            user {Environment.UserName}
            per_listener_settings true
            persistence true
            persistence_location {_folder.Path}/
            max_queued_messages 0
            set_tcp_nodelay true
            listener {Port} 127.0.0.1
            allow_anonymous true
            {settings}
            """
        );

    /// <summary>Uses a file that the project ships, with only its port, folder and user changed.</summary>
    public void ConfigureFrom(string path)
    {
        var shipped = File.ReadAllText(path)
            .Replace("listener 1883", $"listener {Port} 127.0.0.1", StringComparison.Ordinal)
            .Replace("/mosquitto/data/", $"{_folder.Path}/", StringComparison.Ordinal);
        _folder.Write("mosquitto.conf", $"user {Environment.UserName}\n{shipped}");
    }

    public Mosquitto Start()
    {
        _process = new(
            File.Exists("/usr/sbin/mosquitto") ? "/usr/sbin/mosquitto" : "mosquitto",
            ["-c", _folder["mosquitto.conf"]]
        );
        _process.WaitForLine(" running");
        using var probe = new TcpClient();
        probe.Connect(IPAddress.Loopback, Port);
        return this;
    }

    /// <summary>Needs <c>log_type all</c> among the settings.</summary>
    public void WaitForPings(string clientId, int count) =>
        _process!.WaitForLine($"Received PINGREQ from {clientId}", count);

    public void Reload()
    {
        _process!.Signal("HUP");
        _process.WaitForLine("Reloading config");
    }

    public void Stop()
    {
        _process?.Terminate();
        _process?.Dispose();
        _process = null;
    }

    /// <summary>Ends it with no chance to save.</summary>
    public void Kill()
    {
        _process?.Dispose();
        _process = null;
    }

    public void Dispose()
    {
        _process?.Dispose();
        _folder.Dispose();
    }
}
