using EdgeMonitor.Detection;

namespace EdgeMonitor.Service;

/// <summary>Offers the uplink its periodic summaries, and a new status when a source comes or goes. Runs on the engine's thread.</summary>
internal sealed class Telemetry(Gateway gateway)
{
    private Instant _summarisedAt = gateway.Clock.Started;
    private int _connectedSources;

    public void Tick()
    {
        var connected = gateway.Sources.Health.Count(source => source.IsConnected);
        if (connected != _connectedSources)
            gateway.Publisher?.RefreshStatus();
        _connectedSources = connected;

        var now = gateway.Loop.Engine.Board.Now;
        if (gateway.Options.Uplink.TelemetryEvery is not { } every || now - _summarisedAt < every)
            return;
        _summarisedAt = now;
    }
}
