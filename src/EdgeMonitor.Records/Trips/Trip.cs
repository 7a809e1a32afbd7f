using EdgeMonitor.Detection;
using EdgeMonitor.Detection.ColdChain;
using EdgeMonitor.Detection.Events;
using EdgeMonitor.Records.Files;
using EdgeMonitor.Records.Storage;

namespace EdgeMonitor.Records.Trips;

/// <summary>The readings and events of a trip or period, gathered for a report.</summary>
/// <param name="wants">Which sensors to keep.</param>
internal sealed class Trip(DetectionOptions detection, Func<string, bool> wants)
{
    // Past these the user is asked for a shorter period or fewer sensors.
    private const int MaxReadings = 20_000_000, MaxSensors = 500, MaxEvents = 200_000;

    private readonly SortedDictionary<string, List<Point>> _points = new(StringComparer.Ordinal);
    private readonly List<MonitorEvent> _events = [];
    private int _readings;

    public DateTimeOffset? From { get; init; }

    public DateTimeOffset? To { get; init; }

    /// <summary>Where the data came from and how far it can be trusted, for the report's foot.</summary>
    public List<string> Provenance { get; } = [];

    public TimeZoneInfo Zone => detection.Zone;

    public bool Covers(DateTimeOffset time) => !(time < From || time > To);

    public void Add(StoredReading reading)
    {
        if (!_points.TryGetValue(reading.Sensor, out var points))
        {
            if (!wants(reading.Sensor))
                return;
            _points[reading.Sensor] = points = [];
        }

        points.Add(new(reading.UnixMilliseconds, reading.Value));
        if (++_readings > MaxReadings || _points.Count > MaxSensors)
            throw new InputException($"a report holds up to {MaxSensors} sensors and {MaxReadings:N0} readings; narrow it with --sensor, --from and --to");
    }

    public void Add(MonitorEvent happened)
    {
        if (happened.Kind is not (Kinds.Excursion or Kinds.Cooling or Kinds.Defrost or Kinds.Sensor or Kinds.Door))
            return;
        _events.Add(happened);
        if (_events.Count > MaxEvents)
            throw new InputException($"a report holds up to {MaxEvents:N0} events; narrow it with --from and --to");
    }

    public IReadOnlyList<SensorRecord> Records() => [.. _points.Select(sensor =>
    {
        var rule = detection.Temperature.Rules.FirstOrDefault(rule => rule.Named.Any(named => named.Name == sensor.Key)) ?? detection.Temperature.RuleFor(sensor.Key);
        var own = _events.Where(happened => happened.Subject == sensor.Key || happened.Subject == rule.Door?.Contact.Name).Concat(ZoneAlarms(rule.Zone, sensor.Key)).OrderBy(happened => happened.Time).ToList();
        return new SensorRecord(sensor.Key, rule, [.. sensor.Value.OrderBy(point => point.UnixMilliseconds)], own, From, To);
    })];

    /// <summary>Each of a zone's alarms, from its raise to the next, that the sensor had a part in.</summary>
    private IEnumerable<MonitorEvent> ZoneAlarms(string? zone, string sensor) =>
        _events.Where(happened => happened.Subject == zone && zone != sensor).GroupBy(happened => happened.Kind).SelectMany(kind =>
        {
            var raises = 0;
            return kind.ToLookup(happened => raises += happened.Phase == Phase.Raised ? 1 : 0).Where(life => life.Any(happened => happened.Facts.Names(sensor))).SelectMany(life => life);
        });
}
