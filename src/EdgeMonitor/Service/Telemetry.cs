using System.Text.Json.Nodes;
using EdgeMonitor.Detection;
using EdgeMonitor.Records.Events;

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
        var (period, calendar) = (now.SecondsSince(_summarisedAt), gateway.Loop.Engine.Board.Calendar);
        _summarisedAt = now;
        var isAlarmed = Web.Overview.Alarmed(gateway.Loop.Desk.Records);
        gateway.Publisher?.Offer([.. gateway.Loop.Engine.Temperature.Summarise(startAfresh: true).Where(sensor => sensor.Count > 0).Select(sensor => (sensor.Name, sensor.Unit, Json.ToBytes(new JsonObject
        {
            ["time"] = CloudEvent.Timestamp(calendar.ToUtc(sensor.Time ?? now)),
            ["value"] = Json.Number(sensor.Value),
            ["unit"] = sensor.Unit,
            ["period_s"] = Math.Round(period),
            ["count"] = sensor.Count,
            ["min"] = Json.Number(sensor.Min),
            ["mean"] = Json.Number(sensor.Mean),
            ["max"] = Json.Number(sensor.Max),
            ["mean_kinetic"] = Json.Number(sensor.MeanKinetic),
            ["product"] = Json.Number(sensor.Product),
            ["defrosting"] = sensor.IsDefrosting,
            ["alarm"] = isAlarmed(sensor),
        })))]);
    }
}
