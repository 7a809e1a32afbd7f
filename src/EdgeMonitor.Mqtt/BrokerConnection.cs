using System.Net.Sockets;
using System.Security.Authentication;
using EdgeMonitor.Core.Text;
using MQTTnet;
using MQTTnet.Formatter;

namespace EdgeMonitor.Mqtt;

/// <summary>
/// One connection to a broker. MQTTnet neither reconnects nor resends, so the owner makes a new one after any failure.
/// </summary>
internal sealed class BrokerConnection : IDisposable
{
    private const int HttpsPort = 443;

    private readonly TaskCompletionSource<string> _lost = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CancellationTokenSource _closed = new();
    private readonly SemaphoreSlim _pinging = new(1);
    private readonly KeepAliveChannel _channel;
    private string? _certificateObjection;

    private BrokerConnection(TimeSpan keepAlive)
    {
        Client = new MqttClientFactory().CreateMqttClient(_channel = new(keepAlive));
        Client.DisconnectedAsync += ended =>
        {
            WasEndedForLoad =
                ended.Reason
                    is MqttClientDisconnectReason.MessageRateTooHigh
                        or MqttClientDisconnectReason.QuotaExceeded
                        or MqttClientDisconnectReason.ServerBusy;
            if (ended.Exception is null && ended.Reason != MqttClientDisconnectReason.NormalDisconnection)
                _lost.TrySetResult($"the broker ended the connection ({ended.Reason})");
            else
                _lost.TrySetResult("the connection was lost");
            return Task.CompletedTask;
        };
    }

    public IMqttClient Client { get; }

    /// <summary>The broker's answer to the request to connect.</summary>
    public MqttClientConnectResult Terms { get; private set; } = new();

    public bool IsVersion5 => Client.Options.ProtocolVersion == MqttProtocolVersion.V500;

    public BrokerLimits Limits
    {
        get
        {
            if (IsVersion5)
                return BrokerLimits.From(Terms);
            return BrokerLimits.None;
        }
    }

    /// <summary>Completes, with the reason, when the connection ends.</summary>
    public Task<string> Lost => _lost.Task;

    /// <summary>The broker hung up because it was busy, or because too much was sent.</summary>
    public bool WasEndedForLoad { get; private set; }

    /// <summary>Cancelled when the connection is disposed of.</summary>
    public CancellationToken Closed => _closed.Token;

    /// <summary>Throws <see cref="IOException"/> with a cause that a technician can act on.</summary>
    public static async Task<BrokerConnection> OpenAsync(
        BrokerOptions options,
        Uri url,
        Action<MqttClientOptionsBuilder> identify,
        CancellationToken stopping
    )
    {
        MqttProtocolVersion[] versions = options.Version switch
        {
            MqttProtocolVersion.Unknown => [MqttProtocolVersion.V500, MqttProtocolVersion.V311],
            var chosen => [chosen],
        };
        var problem = "";
        var code = MqttClientConnectResultCode.Success;
        foreach (var version in versions)
        {
            var connection = new BrokerConnection(options.KeepAlive);
            (var failure, var mayBeVersion) = await connection.TryConnectAsync(
                options,
                url,
                version,
                identify,
                stopping
            );
            if (failure is null)
            {
                _ = connection.KeepAliveAsync(options.Timeout, connection._closed.Token);
                return connection;
            }

            connection.Dispose();
            stopping.ThrowIfCancellationRequested();
            problem = failure;
            code = connection.Terms.ResultCode;
            if (!mayBeVersion)
                break;
        }

        if (code != MqttClientConnectResultCode.Success)
            throw new BrokerRefusalException(problem, code);
        throw new IOException(problem);
    }

    /// <summary>One at a time, since an answer does not say which ping it is for.</summary>
    public async Task PingAsync()
    {
        await _pinging.WaitAsync(Closed);
        try
        {
            await Client.PingAsync(Closed);
        }
        finally
        {
            _pinging.Release();
        }
    }

    public void Dispose()
    {
        _closed.Cancel();
        Client.Dispose();
    }

    private static string HandshakeHint(TlsOptions tls, Uri url)
    {
        if (!BrokerOptions.IsSecure(url))
            return "is this an MQTT port without TLS?";
        var hint = "is this a TLS port, and does it trust the certificate in cert_file?";
        if (tls.Identity is null)
            hint = "is this a TLS port, and does it want a client certificate (cert_file)?";
        if (tls.Alpn is not null)
            return $"{hint} Does it know the alpn name {tls.Alpn}?";
        if (url is { Scheme: "mqtts", Port: HttpsPort })
            return $"{hint} On this port, does it need an alpn name?";
        return hint;
    }

    private static IEnumerable<Exception> Causes(Exception? error)
    {
        for (; error is not null; error = error.InnerException)
            yield return error;
    }

    private async Task KeepAliveAsync(TimeSpan timeout, CancellationToken closed)
    {
        try
        {
            while (true)
            {
                if (_channel.UntilPing is { TotalMilliseconds: >= 1 } pause)
                    await Task.Delay(pause, closed);
                else
                    await PingAsync().WaitAsync(timeout, closed);
            }
        }
        catch (TimeoutException)
        {
            _lost.TrySetResult($"no answer to a ping within {Words.Duration(timeout)}");
        }
        catch (Exception)
        {
            _lost.TrySetResult("the connection was lost");
        }
    }

    private async Task<(string? Failure, bool MayBeVersion)> TryConnectAsync(
        BrokerOptions options,
        Uri url,
        MqttProtocolVersion version,
        Action<MqttClientOptionsBuilder> identify,
        CancellationToken stopping
    )
    {
        var builder = Describe(options, url).WithProtocolVersion(version);
        identify(builder);
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        patience.CancelAfter(options.Timeout);
        try
        {
            Terms = await Client.ConnectAsync(builder.Build(), patience.Token);
            return Terms.ResultCode switch
            {
                MqttClientConnectResultCode.Success => (null, false),
                MqttClientConnectResultCode.BadUserNameOrPassword or MqttClientConnectResultCode.NotAuthorized => (
                    "the broker refused the login; check username and password",
                    false
                ),
                var code => (
                    $"the broker refused the connection ({code})",
                    code
                        is MqttClientConnectResultCode.UnsupportedProtocolVersion
                            or < MqttClientConnectResultCode.UnspecifiedError
                ),
            };
        }
        catch (Exception error)
        {
            if (_certificateObjection is not null || patience.IsCancellationRequested)
                return (_certificateObjection ?? $"no answer within {options.Timeout.TotalSeconds} s", false);
            switch (Causes(error).OfType<SocketException>().FirstOrDefault())
            {
                // A connection that was made and then dropped is a failed handshake.
                case null:
                case {
                    SocketErrorCode: SocketError.ConnectionReset or SocketError.NotConnected or SocketError.Shutdown
                }:
                    break;
                case { SocketErrorCode: SocketError.ConnectionRefused }:
                    return ("nothing is listening there", false);
                case var socket:
                    return (socket.Message, false);
            }

            var hint = HandshakeHint(options.Tls, url);
            return (
                $"the broker did not complete the handshake; {hint} ({error.GetBaseException().Message})",
                !Causes(error).OfType<AuthenticationException>().Any()
            );
        }
    }

    private MqttClientOptionsBuilder Describe(BrokerOptions options, Uri url)
    {
        var builder = new MqttClientOptionsBuilder()
            .WithNoKeepAlive()
            .WithTimeout(options.Timeout)
            .WithoutPacketFragmentation();
        if (url.Scheme is "ws" or "wss")
            builder.WithWebSocketServer(socket => socket.WithUri(url.AbsoluteUri));
        else
            builder.WithTcpServer(url.IdnHost, url.Port);
        if (options.Username is not null)
            builder.WithCredentials(options.Username, options.Password?.Value);
        if (!BrokerOptions.IsSecure(url))
            return builder;
        return builder.WithTlsOptions(tls =>
        {
            tls.UseTls()
                .WithTargetHost(url.IdnHost)
                .WithRevocationMode(System.Security.Cryptography.X509Certificates.X509RevocationMode.NoCheck);
            tls.WithCertificateValidationHandler(shown =>
                (
                    _certificateObjection = options.Tls.Objection(
                        shown.Certificate,
                        shown.Chain,
                        shown.SslPolicyErrors,
                        url.IdnHost
                    )
                )
                    is null
            );
            if (options.Tls.Identity is { } identity)
                tls.WithClientCertificates([identity]);
            if (options.Tls.Alpn is { } protocol)
                tls.WithApplicationProtocols([new(protocol)]);
        });
    }
}
