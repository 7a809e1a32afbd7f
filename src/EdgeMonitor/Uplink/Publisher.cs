using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using EdgeMonitor.Configuration;
using EdgeMonitor.Detection;
using EdgeMonitor.Detection.Handling;
using EdgeMonitor.Devices;
using EdgeMonitor.Devices.Mqtt;
using EdgeMonitor.Logging;
using EdgeMonitor.Records.Storage;
using MQTTnet;
using MQTTnet.Protocol;

namespace EdgeMonitor.Uplink;

internal sealed record UplinkHealth(string Broker, bool IsConnected, string? Problem);

/// <summary>Keeps a connection to one of the brokers, for ever, and has a <see cref="Delivery"/> empty the outbox over it.</summary>
internal sealed class Publisher : IAsyncDisposable
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(500), LongestPause = TimeSpan.FromSeconds(15), FarewellPatience = TimeSpan.FromSeconds(2);

    private readonly UplinkOptions _options;
    private readonly ServiceLog _log;
    private readonly Journal _journal;
    private readonly Topics _topics;
    private readonly string _clientId;
    private readonly Delivery _delivery;
    private readonly RemoteCommands _commands;
    private readonly HomeAssistant? _homeAssistant;
    private readonly Throttle _changes = new(burst: 20, TimeSpan.FromMinutes(5));
    private readonly CancellationTokenSource _abort = new();
    private readonly Task _running;
    private volatile bool _isStopping;

    public Publisher(GatewayOptions options, Journal journal, ServiceLog log, Func<JsonObject> status, Func<AlarmCommand, Task<IReadOnlyList<AlarmRecord>>> act)
    {
        (_options, _journal, _log, _topics) = (options.Uplink, journal, log, new(options.Gateway));
        _clientId = _options.ClientId ?? DefaultClientId(options);
        _delivery = new(_options, _topics, journal, Warn, status);
        _commands = new(_topics, Warn, act);
        _homeAssistant = _options.AnnouncesToHomeAssistant ? new(options.Gateway, _topics, _options.TelemetryEvery) : null;
        Health = new(BrokerOptions.Describe(_options.Broker.Urls[0]), IsConnected: false, null);
        _running = Task.Run(RunAsync);
    }

    public UplinkHealth Health { get; private set; }

    /// <summary>Summaries that were not sent because the link was down or slow. The store has their readings.</summary>
    public long SkippedTelemetry => _delivery.SkippedTelemetry;

    public void RefreshStatus() => _delivery.RefreshStatus();

    public void RetrySetAside() => _delivery.RetrySetAside();

    public void Offer(IReadOnlyList<(string Sensor, string? Unit, byte[] Payload)> telemetry)
    {
        var discovery = _homeAssistant?.ForGateway().Concat(telemetry.SelectMany(summary => _homeAssistant.ForSensor(summary.Sensor, summary.Unit))) ?? [];
        _delivery.Offer([.. discovery, .. telemetry.Select(summary => new MqttApplicationMessage { Topic = _topics.Telemetry(summary.Sensor), PayloadSegment = summary.Payload })], Health.IsConnected);
    }

    /// <summary>Sends what it can in a short time, says goodbye, and leaves the rest in the store.</summary>
    public async ValueTask DisposeAsync()
    {
        _isStopping = true;
        _delivery.Finish();
        _abort.CancelAfter(Health.IsConnected ? FarewellPatience : TimeSpan.Zero);
        await _running;
        _delivery.Dispose();
        _abort.Dispose();
    }

    /// <summary>The same at each start, so that a new connection replaces a dead one, yet different for two Pis with one name.</summary>
    private static string DefaultClientId(GatewayOptions options)
    {
        const string MachineId = "/etc/machine-id";
        var place = options.DataFolder + (File.Exists(MachineId) ? File.ReadAllText(MachineId) : Environment.MachineName);
        var name = string.Concat(options.Gateway.Select(c => char.IsAsciiLetterOrDigit(c) ? c : '-'));
        return $"edgemonitor-{name}-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(place)), 0, 3)}";
    }

    private async Task RunAsync()
    {
        var backoff = new Backoff(FirstPause, LongestPause, Random.Shared);
        var urls = _options.Broker.Urls;
        var problems = new string?[urls.Count];

        // Starting anywhere spreads a fleet over a cluster.
        for (var index = Random.Shared.Next(urls.Count); !_isStopping; index = (index + 1) % urls.Count)
        {
            var (started, broker) = (TimeProvider.System.GetTimestamp(), BrokerOptions.Describe(urls[index]));
            try
            {
                await ServeAsync(urls[index], broker);
            }
            catch (Exception error)
            {
                if (_isStopping)
                    return;
                if (Health.IsConnected || error.Message != problems[index])
                    Warn($"{(Health.IsConnected ? "lost" : "cannot reach")} {broker}: {error.Message}; events wait in the store while it keeps trying");
                var lasted = Health.IsConnected ? TimeProvider.System.GetElapsedTime(started) : TimeSpan.Zero;
                Health = new(broker, IsConnected: false, problems[index] = error.Message);
                await Task.Delay(backoff.Next(lasted), _abort.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    private async Task ServeAsync(Uri url, string broker)
    {
        using var connection = await BrokerConnection.OpenAsync(_options.Broker, url, Identify, _abort.Token);
        if (_options.TakesCommands)
            await _commands.ListenAsync(connection, _options.Broker.Timeout, _abort.Token);
        Health = new(broker, IsConnected: true, null);
        var waiting = _journal.Health.Waiting;
        Log(_log.Info, $"connected to {broker}{(waiting > 0 ? $"; sending {Words.Count(waiting, "stored event")}" : "")}");
        await _delivery.RunAsync(connection, _abort.Token);
        await connection.Client.DisconnectAsync(new MqttClientDisconnectOptions(), _abort.Token);
    }

    private void Identify(MqttClientOptionsBuilder client) => client
        .WithClientId(_clientId).WithCleanSession()
        .WithWillTopic(_topics.Status).WithWillPayload(Delivery.Offline("connection lost")).WithWillRetain().WithWillQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce);

    private void Warn(string message) => Log(_log.Warn, message);

    private void Log(Action<string> write, string message)
    {
        lock (_changes)
        {
            if (_changes.Pass(message, Instant.FromSeconds(Environment.TickCount64 / 1000.0)) is { } passed)
                write($"mqtt: {passed}");
        }
    }
}
