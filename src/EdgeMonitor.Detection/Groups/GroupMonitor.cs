using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.ColdChain;
using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Events;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.Groups;

/// <summary>Hands readings, and each minute the conveyors' figures, to the groups that name them.</summary>
internal sealed class GroupMonitor : IDetector
{
    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan RollCallDelay = TimeSpan.FromHours(1);

    private readonly TemperatureMonitor _temperature;
    private readonly Group[] _groups;
    private readonly Line[] _lines;
    private readonly Dictionary<string, (Group Group, int Signal)[]> _places;
    private Instant _figuresAt = Instant.Never;
    private Instant _rollCallAt = Instant.Never;

    public GroupMonitor(
        IReadOnlyList<GroupOptions> options,
        EventSink sink,
        TemperatureMonitor temperature,
        IEnumerable<Line> lines,
        ILearner learner
    )
    {
        _temperature = temperature;
        _groups = [.. options.Select(group => new Group(group, sink, learner, sample => Sampled?.Invoke(sample)))];
        _places = options
            .SelectMany(
                (group, index) => group.Sensors.Select((name, signal) => (Name: name, Place: (_groups[index], signal)))
            )
            .GroupBy(entry => entry.Name, entry => entry.Place)
            .ToDictionary(places => places.Key, places => places.ToArray());
        _lines = [.. lines.Where(line => MinuteFigures.NamesFor(line.Name).Any(_places.ContainsKey))];
    }

    public event Action<GroupSample>? Sampled;

    public Instant NextDeadline => Instant.Min(_figuresAt, _rollCallAt);

    public IEnumerable<(string Key, IPersistent Part)> Parts =>
        _groups.Select(group => (group.Key, (IPersistent)group));

    public void Start(Instant now)
    {
        if (_lines.Length > 0)
            _figuresAt = now + Minute;
        _rollCallAt = now + RollCallDelay;
    }

    public bool Observe(in Signal signal)
    {
        if (
            _groups.Length == 0
            || signal.Kind != SignalKind.Reading
            || _temperature.LatestReading is not var (name, value)
        )
        {
            return false;
        }
        var isUsed = Hand(name, _temperature.LatestTime, value);
        return (name != signal.Subject && Hand(signal.Subject, _temperature.LatestTime, value)) || isUsed;
    }

    public void Advance(Instant now)
    {
        if (now >= _rollCallAt)
        {
            _rollCallAt = Instant.Never;
            Array.ForEach(_groups, group => group.NoteIfNeverHeard());
        }

        if (now < _figuresAt)
            return;
        _figuresAt = now + Minute;
        foreach (var line in _lines)
        {
            var figures = line.Figures.Close(line.Segments.Count);

            // A minute that was partly unwatched would pass for one of little traffic.
            if (!line.Sight.HasBeenWholeSince(now - Minute))
                continue;
            foreach (var (name, value) in MinuteFigures.NamesFor(line.Name).Zip(figures))
            {
                if (!double.IsNaN(value))
                    Hand(name, now, value);
            }
        }
    }

    public IPersistent? PartFor(string key) => Array.Find(_groups, group => group.Key == key);

    private bool Hand(string name, Instant time, double value)
    {
        if (!_places.TryGetValue(name, out var places))
            return false;
        foreach (var (group, signal) in places)
            group.Observe(signal, time, value);
        return true;
    }
}
