using EdgeMonitor.Core.Signals;
using EdgeMonitor.Detection.Conveyor.Blockages;
using EdgeMonitor.Detection.Conveyor.Plants;
using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Conveyor.Settings;
using EdgeMonitor.Detection.Conveyor.Timing;
using EdgeMonitor.Detection.Events;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.Conveyor.Eyes;

/// <summary>Belts with anonymous photo-eyes, joined into a graph at the eyes that they share.</summary>
internal sealed class EyePlant : Plant
{
    private readonly OrderedDictionary<string, Eye> _eyes = [];
    private readonly ILookup<string, (Line Line, string To)> _onward;
    private readonly Dictionary<Segment, EyeSegment> _known = [];
    private readonly EyeSurroundings _surroundings;
    private List<EyeSegment> _connected = [];
    private Eye? _latestEye;

    public EyePlant(IReadOnlyList<LineOptions> lines, EventSink sink, Scheduler engineScheduler)
        : base(lines, sink, engineScheduler)
    {
        _surroundings = new(Clock, new PollingStep(), Blockages, Stops);
        var links = Lines
            .SelectMany(line => line.Options.EyePairs, (line, pair) => (Line: line, pair.From, pair.To))
            .ToList();
        _onward = links.ToLookup(link => link.From, link => (link.Line, link.To));
        var inward = links.ToLookup(link => link.To);
        var outward = links.ToLookup(link => link.From);
        foreach (var line in Lines)
        {
            foreach (var name in line.Options.Eyes.Where(name => !_eyes.ContainsKey(name)))
            {
                // An item on an eye is pulled by the belt after it, unless it has a choice of several.
                var belt = outward[name].FirstOrDefault();
                if (outward[name].Count() != 1 && inward.Contains(name))
                    belt = inward[name].First();
                var drive = Contacts.DriveOf(belt.Line.Options.For(belt.From, belt.To).RunningInput);
                _eyes[name] = new(name, line, drive, Clock, Sight, Rewire);
            }
        }
    }

    public IReadOnlyList<Eye> Eyes => _eyes.Values;

    public override void Start()
    {
        base.Start();
        Connect(new(ReprieveKind.EyesChanged));
    }

    public void Observe(in Signal signal, Eye eye)
    {
        CatchUp(signal);
        if (eye.IsChange(signal.IsOn))
        {
            _surroundings.Polling.Observe(Clock.Now);
            CountMove(eye.Name);
            if (!eye.Drive.IsRunning && eye != _latestEye)
                CountMoveAgainst(eye.Drive);
            _latestEye = eye;
            eye.Observe(signal.IsOn);
        }

        Sleep();
    }

    public override bool Adopt(Alarm alarm)
    {
        if (alarm.Kind == SensorKind && _eyes.TryGetValue(alarm.Subject, out var faulty))
        {
            faulty.Health.Adopt(alarm);
            return true;
        }

        // An alarm may be older than the first stored state.
        foreach (var line in Lines)
        {
            foreach (var (from, to) in line.Options.EyePairs)
                line.SegmentBetween(from, to);
        }

        return base.Adopt(alarm);
    }

    public override void Persist(Line line, StateArchive state)
    {
        var names = line.Options.Eyes;
        line.Persist(state, (from, to) => names.Contains(from) && _eyes.ContainsKey(to));
        state.Each(3, state.Count(3, names.Count, LineOptions.MaxSegments), PersistEye);

        void PersistEye(StateArchive entry, int index)
        {
            var name = entry.Value(1, names.ElementAtOrDefault(index) ?? "");
            var eye = _eyes.GetValueOrDefault(name);
            entry.Part(2, eye?.PulseSeconds);
            entry.Part(3, eye?.Health);
        }
    }

    protected override void Resume()
    {
        foreach (var eye in Eyes)
            eye.Resume();
        LoseTrack();
    }

    protected override void WithdrawSuppressed(Reprieve reprieve)
    {
        base.WithdrawSuppressed(reprieve);
        foreach (var eye in Eyes)
            eye.Health.WithdrawSuppressed(reprieve);
        Connect(new(ReprieveKind.EyesChanged));
    }

    protected override void LoseTrack()
    {
        _connected.ForEach(segment => segment.Restart());
        foreach (var eye in Eyes)
            eye.Cover.Restart();
    }

    protected override void Reconsider()
    {
        foreach (var segment in _connected)
        {
            if (segment.Segment.Flow == Flow.Queueing)
                segment.ReviewSoon();
        }
    }

    protected override void Survey(List<UnderWay> underWay)
    {
        foreach (var segment in _connected)
        {
            if (segment.ItemsUnderWay() is { } items)
                underWay.Add(items);
        }
    }

    private static bool IsDead(Eye eye) => eye.Health.Fault == EyeFault.Dead;

    private void Rewire(Eye changed)
    {
        if (IsDead(changed))
            Connect(new(ReprieveKind.EyeFailed, changed.Name));
        else
            Connect(new(ReprieveKind.EyesChanged));
    }

    /// <summary>Joins each working eye to the next, so that the belt is still watched across a dead one.</summary>
    private void Connect(Reprieve reprieve)
    {
        var before = _connected.ToHashSet();
        _connected = [.. Eyes.Where(eye => !IsDead(eye)).SelectMany(SegmentsFrom)];
        foreach (var eye in Eyes)
        {
            eye.Inbound.Clear();
            eye.Outbound.Clear();
        }

        foreach (var segment in Segments)
            segment.IsInUse = false;
        foreach (var segment in _connected)
        {
            segment.From.Outbound.Add(segment);
            segment.To.Inbound.Add(segment);
            segment.Segment.IsInUse = true;
        }

        foreach (var segment in _connected)
        {
            segment.MeetNeighbours();
            if (!before.Contains(segment))
                segment.Restart();
        }

        foreach (var segment in Segments.Where(segment => !segment.IsInUse))
            Blockages.Recover(segment, reprieve);
    }

    private IEnumerable<EyeSegment> SegmentsFrom(Eye from)
    {
        HashSet<string> seen = [from.Name];
        Queue<(Line Line, string To)> links = new(_onward[from.Name]);
        while (links.TryDequeue(out var link))
        {
            if (!seen.Add(link.To))
                continue;
            var to = _eyes[link.To];
            if (IsDead(to))
            {
                foreach (var next in _onward[to.Name])
                    links.Enqueue((link.Line, next.To));
            }
            else if (link.Line.SegmentBetween(from.Name, to.Name) is { } segment)
            {
                if (!_known.TryGetValue(segment, out var known))
                    _known[segment] = known = new(from, to, segment, _surroundings);
                yield return known;
            }
        }
    }
}
