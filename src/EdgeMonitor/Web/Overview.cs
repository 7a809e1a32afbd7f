using System.Text.Json.Nodes;
using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.ColdChain;
using EdgeMonitor.Detection.ColdChain.Rules;
using EdgeMonitor.Service;

namespace EdgeMonitor.Web;

/// <summary>The present state of everything, as the dashboard and <c>status</c> show it.</summary>
internal sealed class Overview(EngineLoop loop, StatusReport status)
{
    private const int MaxUnwatchedShown = 20;

    /// <summary>
    /// For the engine's thread. Sensors in alarm come first, so that they are among the <paramref name="mostSensors"/>.
    /// </summary>
    public JsonObject Build(int mostSensors, string nameContains)
    {
        var engine = loop.Engine;
        var alarms = loop.Alarms.Records;
        var alarmed = SensorAlarms.Test(alarms);
        var sensors = engine
            .Temperature.Summarise(startAfresh: false)
            .Where(sensor => sensor.Name.Contains(nameContains, StringComparison.OrdinalIgnoreCase))
            .ToList();
        var coverage = engine.Temperature.Coverage;
        var now = engine.Sink.Calendar.ToLocal(engine.Sink.Now);
        return new()
        {
            ["now_ms"] = now.ToUnixTimeMilliseconds(),
            ["zone_offset_ms"] = now.Offset.TotalMilliseconds,
            ["status"] = status.Build(),
            ["alarms"] = Describe(alarms, engine.Sink.Now),
            ["sensor_count"] = sensors.Count,
            ["sensors"] = Json.Array(
                sensors
                    .OrderBy(sensor => (!alarmed(sensor), sensor.IsAbsent))
                    .ThenBy(sensor => sensor.Name, StringComparer.Ordinal)
                    .Take(mostSensors),
                sensor => Describe(sensor, alarmed(sensor), engine.Sink.Now)
            ),
            ["compartments"] = CompartmentView.Describe(engine.Temperature.Compartments),
            ["loads"] = Json.Array(Load.ProfileNames, name => name),
            ["idle_rules"] = Json.Array(coverage.IdlePatterns, pattern => pattern),
            ["unwatched_count"] = coverage.UnwatchedSensors.Count,
            ["unwatched_sensors"] = Json.Array(coverage.UnwatchedSensors.Take(MaxUnwatchedShown), name => name),
            ["conveyors"] = ConveyorOverview.Of(engine.Conveyors),
        };
    }

    /// <summary>What needs a person most comes first.</summary>
    public static JsonArray Describe(IEnumerable<AlarmRecord> alarms, Instant now) =>
        Json.Array(
            alarms
                .OrderBy(alarm => (!alarm.IsActive, alarm.State))
                .ThenByDescending(alarm => (alarm.IsActive ? alarm.Severity : default, alarm.RaisedAt)),
            alarm => new JsonObject
            {
                ["kind"] = alarm.Kind,
                ["subject"] = alarm.Subject,
                ["severity"] = MonitorEvent.WordFor(alarm.Severity),
                ["state"] = alarm.StateWord,
                ["active"] = alarm.IsActive,
                ["raised"] = CloudEvent.Timestamp(alarm.RaisedAt),
                ["shelved_for_s"] = SecondsShelved(alarm, now),
                ["message"] = alarm.Summary,
            }
        );

    private static long? SecondsShelved(AlarmRecord alarm, Instant now)
    {
        if (alarm.ShelvedUntil is not { } until)
            return null;
        return (long)Math.Ceiling(until.SecondsSince(now));
    }

    private static double? AgeSeconds(SensorSummary sensor, Instant now)
    {
        if (sensor.Time is not { } time)
            return null;
        return Math.Max(0, now.SecondsSince(time));
    }

    private static JsonObject Describe(SensorSummary sensor, bool isAlarmed, Instant now) =>
        new()
        {
            ["name"] = sensor.Name,
            ["zone"] = sensor.Zone,
            ["unit"] = sensor.Unit,
            ["value"] = Json.Number(sensor.Value),
            ["age_s"] = Json.Number(AgeSeconds(sensor, now), 1),
            ["alarm"] = isAlarmed,
            ["absent"] = sensor.IsAbsent,
            ["note"] = NoteOn(sensor, isAlarmed),
            ["low_limit"] = Json.Number(sensor.LowLimit),
            ["high_limit"] = Json.Number(sensor.HighLimit),
            ["usual_low"] = Json.Number(sensor.UsualLow),
            ["usual_high"] = Json.Number(sensor.UsualHigh),
            ["envelope_low"] = Json.Number(sensor.EnvelopeLow),
            ["envelope_high"] = Json.Number(sensor.EnvelopeHigh),
        };

    private static string? NoteOn(SensorSummary sensor, bool isAlarmed) =>
        sensor switch
        {
            { IsAbsent: true } => "not heard",
            { ActiveLimits: [var gravest, ..] } => gravest,
            { IsDefrosting: true } => "defrosting",
            _ when isAlarmed => "in alarm",
            _ => null,
        };
}
