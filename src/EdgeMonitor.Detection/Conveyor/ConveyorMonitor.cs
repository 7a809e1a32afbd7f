using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.Conveyor.Eyes;
using EdgeMonitor.Detection.Conveyor.Items;
using EdgeMonitor.Detection.Conveyor.Plants;
using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Conveyor.Settings;
using EdgeMonitor.Detection.Conveyor.Timing;
using EdgeMonitor.Detection.Events;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.Conveyor;

/// <summary>Hands each edge and sighting to its plant, and keeps the plants' deadlines and the calendar.</summary>
internal sealed class ConveyorMonitor : IDetector
{
    private readonly EventSink _sink;
    private readonly List<Plant> _plants = [];
    private readonly List<StoredLine> _parts;
    private readonly Dictionary<string, (EyePlant Plant, Eye Eye)> _eyes = [];
    private readonly Dictionary<string, ItemPlant> _locations = [];
    private readonly Dictionary<string, Plant[]> _contacts;

    // In whole milliseconds of engine time, which a double holds exactly.
    private readonly Scheduler _scheduler = new();
    private ItemPlant? _takesAnyLocation;
    private Instant _midnight = Instant.Never;
    private TimeSpan _calendarOffset;

    public ConveyorMonitor(ConveyorOptions options, EventSink sink)
    {
        _sink = sink;
        foreach (var lines in options.Plants())
        {
            if (lines[0].HasEyes)
                AddEyePlant(lines);
            else
                AddItemPlant(lines[0]);
        }

        _parts = [.. _plants.SelectMany(plant => plant.Lines, (plant, line) => new StoredLine(plant, line))];
        Lines = [.. _parts.Select(part => part.Line)];
        _contacts = _plants
            .SelectMany(plant => plant.ContactNames, (plant, contact) => (Plant: plant, Contact: contact))
            .GroupBy(use => use.Contact, use => use.Plant)
            .ToDictionary(plants => plants.Key, plants => plants.ToArray());
    }

    public IReadOnlyList<Plant> Plants => _plants;

    public IReadOnlyList<Line> Lines { get; }

    public Instant NextDeadline
    {
        get
        {
            if (double.IsFinite(_scheduler.Next))
                return Instant.Min(_midnight, new((long)_scheduler.Next * TimeSpan.TicksPerMillisecond));
            return _midnight;
        }
    }

    public IEnumerable<(string Key, IPersistent Part)> Parts =>
        _parts.Where(part => part.Line.Segments.Count > 0).Select(part => (part.Line.Key, (IPersistent)part));

    public void Start(Instant now)
    {
        TurnCalendar();
        _plants.ForEach(plant => plant.Start());
    }

    public bool Observe(in Signal signal) =>
        signal.Kind switch
        {
            SignalKind.Edge => ObserveEdge(signal),
            SignalKind.Sighting => ObserveSighting(signal),
            _ => false,
        };

    public void Advance(Instant now)
    {
        var milliseconds = now.Ticks / TimeSpan.TicksPerMillisecond;
        while (_scheduler.Next <= milliseconds)
            _scheduler.TakeNext().Wake(milliseconds);
        if (now >= _midnight)
            TurnCalendar();
    }

    public void Lose(string source) => _plants.ForEach(plant => plant.Lose(source));

    public void Excuse(in Unwatched time)
    {
        foreach (var plant in _plants)
            plant.Excuse(time);
    }

    public IPersistent? PartFor(string key) => _parts.Find(part => part.Line.Key == key);

    public bool Adopt(Alarm alarm) => alarm.Owner == Line.AlarmOwner && _plants.Exists(plant => plant.Adopt(alarm));

    private void AddEyePlant(List<LineOptions> lines)
    {
        EyePlant plant = new(lines, _sink, _scheduler);
        foreach (var eye in plant.Eyes)
            _eyes[eye.Name] = (plant, eye);
        _plants.Add(plant);
    }

    private void AddItemPlant(LineOptions line)
    {
        ItemPlant plant = new(line, _sink, _scheduler);
        foreach (var location in line.Locations)
            _locations[location] = plant;
        if (line.TakesAnyLocation)
            _takesAnyLocation = plant;
        _plants.Add(plant);
    }

    private bool ObserveEdge(in Signal signal)
    {
        FollowClockStep();
        if (_eyes.TryGetValue(signal.Subject, out var found))
        {
            found.Plant.Observe(signal, found.Eye);
            return true;
        }

        if (!_contacts.TryGetValue(signal.Subject, out var plants))
            return false;
        foreach (var plant in plants)
            plant.ObserveContact(signal);
        return true;
    }

    private bool ObserveSighting(in Signal signal)
    {
        FollowClockStep();
        var plant = _locations.GetValueOrDefault(signal.Subject) ?? _takesAnyLocation;
        return plant is not null && signal.Item is { } item && plant.Observe(signal, item);
    }

    private void FollowClockStep()
    {
        if (_sink.Calendar.Offset != _calendarOffset)
            TurnCalendar();
    }

    private void TurnCalendar()
    {
        var local = _sink.Calendar.ToLocal(_sink.Now);
        foreach (var part in _parts)
        {
            // A power cut must not bring back a day that has been published.
            if (part.Line.BeginDay(DateOnly.FromDateTime(local.DateTime)))
                _sink.SaveRequested?.Invoke(part.Line.Key, part);
        }

        // Summer time may begin before midnight, so look again an hour early.
        var left = TimeSpan.FromDays(1) - local.TimeOfDay;
        var hour = TimeSpan.FromHours(1);
        if (left > hour)
            left -= hour;
        _midnight = _sink.Now + left;
        _calendarOffset = _sink.Calendar.Offset;
    }
}
