using System.Net;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text;
using EdgeMonitor.Core.Settings;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using MQTTnet.Server;

namespace EdgeMonitor.Outputs.Mqtt;

internal sealed record EmbeddedBrokerOptions(IPEndPoint Listen, string? Username, Secret? Password)
{
    public Uri LocalUrl => new($"mqtt://{new IPEndPoint(LocalAddress, Listen.Port)}");

    private IPAddress LocalAddress
    {
        get
        {
            if (Listen.Address.Equals(IPAddress.Any))
                return IPAddress.Loopback;
            if (Listen.Address.Equals(IPAddress.IPv6Any))
                return IPAddress.IPv6Loopback;
            return Listen.Address;
        }
    }

    /// <summary>Null unless <c>listen</c> is set.</summary>
    public static EmbeddedBrokerOptions? Read(ConfigReader config)
    {
        var listen = ListenAddress.Read(config);
        var username = config.Text("username");
        var password = config.Secret("password");
        if ((username is null) != (password is null))
            config.Error(null, "username and password go together");
        else if (listen is not null && !IPAddress.IsLoopback(listen.Address) && password is null)
            config.Error("listen", "other machines can reach this address, so set 'username' and 'password_file' too");
        if (listen is null)
            return null;
        return new(listen, username, password);
    }
}

/// <summary>
/// A broker inside the service, for the demo and for a site that has none. It keeps nothing over a restart.
/// </summary>
internal sealed class EmbeddedBroker(MqttServer server, SubscriberFlow flow) : IAsyncDisposable
{
    /// <summary>Messages that a subscriber missed because it had stopped reading.</summary>
    public long Dropped => flow.Dropped;

    public static async Task<EmbeddedBroker?> StartAsync(EmbeddedBrokerOptions? options, Action<string> warn)
    {
        if (options is null)
            return null;
        var (v4, v6) = options.Listen.AddressFamily switch
        {
            AddressFamily.InterNetworkV6 => (IPAddress.None, options.Listen.Address),
            _ => (options.Listen.Address, IPAddress.None),
        };
        var settings = new MqttServerOptionsBuilder()
            .WithDefaultEndpoint()
            .WithDefaultEndpointPort(options.Listen.Port)
            .WithDefaultEndpointBoundIPAddress(v4)
            .WithDefaultEndpointBoundIPV6Address(v6)
            .WithMaxPendingMessagesPerClient(SubscriberFlow.MaxQueued)
            .WithPendingMessagesOverflowStrategy(MqttPendingMessagesOverflowStrategy.DropNewMessage)
            .Build();

        // On Linux this would let a second program share the port.
        settings.DefaultEndpointOptions.ReuseAddress = false;
        var server = new MqttServerFactory().CreateMqttServer(settings);
        var flow = new SubscriberFlow(server, warn);
        server.ValidatingConnectionAsync += login =>
        {
            // MQTT 3.1.1 lets a client leave its id to the broker, as mosquitto_sub does, but MQTTnet offers no way to
            // assign one.
            if (string.IsNullOrEmpty(login.ClientId))
                ConnectPacketOf(login).ClientId = login.AssignedClientIdentifier = Guid.NewGuid().ToString("N");
            if (options.Password is not { } password)
                return Task.CompletedTask;
            var expected = Encoding.UTF8.GetBytes(password.Value);
            if (
                login.UserName != options.Username
                || !CryptographicOperations.FixedTimeEquals(login.RawPassword, expected)
            )
            {
                login.ReasonCode = MqttConnectReasonCode.BadUserNameOrPassword;
            }
            return Task.CompletedTask;
        };
        try
        {
            await server.StartAsync();
            return new(server, flow);
        }
        catch (SocketException error)
        {
            server.Dispose();
            throw new IOException($"broker.listen: cannot listen on {options.Listen}: {error.Message}");
        }
    }

    public async ValueTask DisposeAsync()
    {
        await server.StopAsync();
        server.Dispose();
    }

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_connectPacket")]
    private static extern ref MqttConnectPacket ConnectPacketOf(ValidatingConnectionEventArgs login);
}
