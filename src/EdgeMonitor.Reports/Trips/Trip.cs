using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Spooling;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Detection;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Detection.ColdChain.Incidents;
using EdgeMonitor.Storage;

namespace EdgeMonitor.Reports.Trips;

/// <summary>The readings and events of a trip or period, gathered for a report.</summary>
/// <param name="wants">Which sensors to keep.</param>
internal sealed class Trip(DetectionOptions detection, Func<string, bool> wants) : IDisposable
{
    // Past these the user is asked for a shorter period or fewer sensors.
    private const int MaxReadings = 20_000_000;
    private const int MaxSensors = 500;
    private const int MaxEvents = 200_000;

    private readonly Scratch _scratch = new("a report this long");
    private readonly Dictionary<string, PointSeries> _points = [];
    private readonly SkippedRows _skippedRows = new();
    private readonly Dictionary<string, string> _aliases = detection
        .Temperature.Rules.SelectMany(rule => rule.Named)
        .DistinctBy(named => named.Id)
        .ToDictionary(named => named.Id, named => named.Name);
    private readonly List<MonitorEvent> _events = [];
    private readonly SortedSet<string> _expected = new(StringComparer.Ordinal);
    private Spell _whole = new(long.MaxValue, long.MinValue);
    private RuleHistory _presentRules = new(detection.Temperature, []);
    private int _readings;

    public DateTimeOffset? From { get; init; }

    public DateTimeOffset? To { get; init; }

    /// <summary>A plot shows them; a report is about limits and alarms.</summary>
    public bool KeepsOutliers { get; init; }

    /// <summary>Null for a period that is given by its times.</summary>
    public ListedTrip? Listed { get; private init; }

    /// <summary>Those that give a ticket its stops and notes.</summary>
    public List<MonitorEvent> TicketEvents { get; } = [];

    /// <summary>Where the data came from and how far it can be trusted, for the report's foot.</summary>
    public List<string> Provenance { get; } = [];

    /// <summary>What the files hold that the report does not, a sentence for each.</summary>
    public List<string> LeftOut { get; } = [];

    /// <summary>The verdict and the head of each of the store's hash chains.</summary>
    public List<string> Chains { get; } = [];

    /// <summary>Null to judge all of the period by the present rules.</summary>
    public RuleHistory? StoredRules { get; private set; }

    /// <summary>The steps of the gateway's clock for which times in the period were corrected.</summary>
    public List<ClockNote> ClockNotes { get; } = [];

    public TimeZoneInfo Zone => detection.Zone;

    /// <summary>The expected sensors that have no reading.</summary>
    public IEnumerable<string> Missing => _expected.Where(sensor => !_points.ContainsKey(sensor) && IsAboard(sensor));

    /// <summary>The sensors that have values, of which none could be used.</summary>
    public IEnumerable<string> Unusable =>
        _points.Where(sensor => sensor.Value.Readings == 0).Select(sensor => sensor.Key).Order(StringComparer.Ordinal);

    private RuleHistory Rules => StoredRules ?? _presentRules;

    /// <summary>The period and the compartments of a listed trip, up to the moment at which its limits lapse.</summary>
    public static Trip Of(ListedTrip listed, DetectionOptions detection, Func<string, bool> wants)
    {
        Trip trip = new(detection, wants)
        {
            Listed = listed,
            From = listed.Start,
            To = listed.End?.AddMilliseconds(-1),
        };
        trip.ExpectNamedSensors();
        return trip;
    }

    public void ExpectNamedSensors()
    {
        foreach (var named in detection.Temperature.Rules.SelectMany(rule => rule.Named))
            Expect(named.Name);
    }

    public bool Covers(DateTimeOffset time) => !(time < From || time > To);

    public void JudgeBy(IEnumerable<StoredRules> changes) => StoredRules = new(detection.Temperature, changes);

    /// <summary>Under the present rules too, only the stored ones can tell a gauge from a temperature.</summary>
    public void TakeGaugesFrom(IEnumerable<StoredRules> changes)
    {
        _presentRules = new(detection.Temperature, changes);
        _presentRules.ForgetChanges();
    }

    public void Add(StoredReading reading) => Add(reading.Sensor, new(reading.UnixMilliseconds, reading.Value));

    /// <summary>A reading that was unreadable or implausible. Its time is a gap.</summary>
    /// <param name="id">The sensor as its source names it.</param>
    public void AddSkippedReading(string id, DateTimeOffset time)
    {
        if (Covers(time))
            Add(_aliases.GetValueOrDefault(id, id), Point.Skipped(time.ToUnixTimeMilliseconds()));
    }

    /// <summary>A row between two times that may have held a reading of any sensor.</summary>
    public void AddSkippedRow(DateTimeOffset from, DateTimeOffset to) =>
        _skippedRows.Add(new(from.ToUnixTimeMilliseconds(), to.ToUnixTimeMilliseconds()));

    public void Add(MonitorEvent happened)
    {
        if (_events.Count + TicketEvents.Count >= MaxEvents)
            throw new InputException($"a report holds up to {MaxEvents:N0} events; narrow it with --from and --to");
        if (TripTicket.Uses(happened))
            TicketEvents.Add(happened);

        // The end of what went on outside service falls on the trip's first moment.
        if (happened.Phase == Phase.Cleared && happened.Time == Listed?.Start)
            return;
        var isWantedOutlier = KeepsOutliers && happened.Kind is Kinds.Outlier or Kinds.Shift;
        if (
            !isWantedOutlier
            && happened.Kind is not (Kinds.Excursion or Kinds.Cooling or Kinds.Defrost or Kinds.Sensor or Kinds.Door)
        )
        {
            return;
        }
        if (happened is { Kind: Kinds.Sensor, Phase: not Phase.Cleared } && happened.Facts.Names(happened.Subject))
            Expect(happened.Subject);
        _events.Add(happened);
    }

    /// <summary>A sensor that should have readings, and is named in the report if it has none.</summary>
    public void Expect(string sensor)
    {
        if (_expected.Count < MaxSensors && wants(sensor))
            _expected.Add(sensor);
    }

    public IReadOnlyList<SensorRecord> Records()
    {
        var zoneAlarms = ZoneAlarms();
        var aboard = _points
            .Where(sensor => sensor.Value.Readings > 0 && IsAboard(sensor.Key))
            .OrderBy(sensor => sensor.Key, StringComparer.Ordinal);
        return [.. aboard.Select(sensor => Record(sensor.Key, sensor.Value, Rules, zoneAlarms))];
    }

    public void Dispose() => _scratch.Dispose();

    private void Add(string sensor, Point point)
    {
        _whole = new(Math.Min(_whole.Start, point.UnixMilliseconds), Math.Max(_whole.End, point.UnixMilliseconds));
        if (!_points.TryGetValue(sensor, out var points))
        {
            if (!wants(sensor))
                return;
            _points[sensor] = points = new(_scratch);
        }

        points.Add(point);
        if (++_readings > MaxReadings || _points.Count > MaxSensors)
        {
            throw new InputException(
                $"a report holds up to {MaxSensors} sensors and {MaxReadings:N0} readings; "
                    + "narrow it with --sensor, --from and --to"
            );
        }
    }

    private bool IsAboard(string sensor)
    {
        var period = TimeRange.Of(From, To);
        return Listed is null || Rules.WasIn(Listed.Zones, sensor, new(period.First, period.Last));
    }

    private SensorRecord Record(
        string sensor,
        PointSeries points,
        RuleHistory history,
        List<IEnumerable<MonitorEvent>> zoneAlarms
    )
    {
        var read = points.Spell;
        var doors = history.Of(sensor, read, read.Start).Select(applied => applied.Rule.Door?.Contact.Name).ToHashSet();
        var shared = zoneAlarms
            .Where(life => life.First().Subject != sensor && life.Any(happened => happened.Facts.Names(sensor)))
            .SelectMany(life => life);
        var own = _events
            .Where(happened => happened.Subject == sensor || doors.Contains(happened.Subject))
            .Concat(shared)
            .OrderBy(happened => happened.Time)
            .ToList();
        var period = PeriodOf(read, own);
        return new(sensor, history.Of(sensor, period, read.Start), points, own, period, _skippedRows, _scratch);
    }

    /// <summary>
    /// Tags and loggers come and go, so a sensor answers for the rest of the trip only where it was missed.
    /// </summary>
    private Spell PeriodOf(Spell read, List<MonitorEvent> events)
    {
        var (start, end) = read;
        var faults = events.FindAll(happened => happened.Kind == Kinds.Sensor);
        if (faults is [var earliest, ..] && earliest.Time.ToUnixTimeMilliseconds() < start)
            start = _whole.Start;
        if (faults is [.., { Phase: not Phase.Cleared } latest])
            end = Math.Max(_whole.End, latest.Time.ToUnixTimeMilliseconds());
        return new(From?.ToUnixTimeMilliseconds() ?? start, To?.ToUnixTimeMilliseconds() ?? end);
    }

    /// <summary>
    /// Each alarm of a zone, from its raise to the next. The events say which were a zone's, since zones may have been
    /// changed since.
    /// </summary>
    private List<IEnumerable<MonitorEvent>> ZoneAlarms()
    {
        var zones = _events
            .Where(happened => happened.Subject.Equals(happened.Facts["zone"]))
            .Select(happened => happened.Subject)
            .ToHashSet();
        return
        [
            .. _events
                .Where(happened => zones.Contains(happened.Subject))
                .GroupBy(happened => (happened.Subject, happened.Kind))
                .SelectMany(SplitAtRaises),
        ];

        static List<List<MonitorEvent>> SplitAtRaises(IEnumerable<MonitorEvent> events)
        {
            List<List<MonitorEvent>> alarms = [];
            foreach (var happened in events)
            {
                if (alarms.Count == 0 || happened.Phase == Phase.Raised)
                    alarms.Add([]);
                alarms[^1].Add(happened);
            }

            return alarms;
        }
    }
}
