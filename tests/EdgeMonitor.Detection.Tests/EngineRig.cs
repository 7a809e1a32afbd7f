using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.Tests;

/// <summary>The real engine, configured from YAML, with its events collected. Times are seconds after <see cref="Epoch"/>.</summary>
internal sealed class EngineRig
{
    public static readonly DateTimeOffset Epoch = new(2026, 1, 5, 8, 0, 0, TimeSpan.Zero);

    private readonly DetectionOptions _options;

    public EngineRig(string yaml = "", string? profile = null)
    {
        _options = Config.Valid(yaml, root => DetectionOptions.Read(root, profile));
        Engine = new(_options, Events.Add);
    }

    public Engine Engine { get; private set; }

    public List<MonitorEvent> Events { get; } = [];

    public static Instant At(double seconds) => Instant.From(Epoch).AddSeconds(seconds);

    /// <summary>What the store keeps of an alarm after this event.</summary>
    public static AlarmRecord Stored(MonitorEvent e) =>
        new(e.Kind, e.Subject, e.Severity, e.Time, e.Message, e.Facts) { Owner = e.Owner };

    public void Reading(double seconds, string sensor, double value) =>
        Engine.Process(Signal.Reading(At(seconds), sensor, value));

    public void Edge(double seconds, string eye, bool blocked) =>
        Engine.Process(Signal.Edge(At(seconds), eye, blocked));

    public void Sighting(double seconds, string item, string location) =>
        Engine.Process(Signal.Sighting(At(seconds), item, location));

    public void AdvanceTo(double seconds) => Engine.AdvanceTo(At(seconds));

    public List<MonitorEvent> Of(string kind, Phase? phase = null) =>
        [.. Events.Where(e => e.Kind == kind && e.Phase == (phase ?? e.Phase))];

    /// <summary>Replaces the engine as a restart does. Pass an earlier <paramref name="state"/> to act out a power cut.</summary>
    public void Restart(double seconds, IEnumerable<KeyValuePair<string, byte[]>>? state = null)
    {
        List<KeyValuePair<string, byte[]>> parts = [.. state ?? Engine.SaveState()];
        List<AlarmRecord> alarms = [.. Engine.Sink.ActiveAlarms.Select(RecordOf)];
        Engine = new(_options, Events.Add);
        Assert.Empty(Engine.Restore(parts, alarms, At(seconds)));
        AdvanceTo(seconds);
    }

    private AlarmRecord RecordOf(Alarm alarm)
    {
        Facts facts = [];
        facts.Add(Alarm.SuppressedBy, alarm.ExplainedBy);
        facts.Add(Alarm.IncidentField, alarm.Incident);
        var raisedAt = Engine.Sink.Calendar.ToUtc(alarm.RaisedAt);
        return new(alarm.Kind, alarm.Subject, alarm.Severity, raisedAt, "", facts) { Owner = alarm.Owner };
    }
}
