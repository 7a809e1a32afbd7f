using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Conveyor.Timing;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.Conveyor.Blockages;

/// <summary>One blockage alarm, with every segment that it holds up.</summary>
internal sealed class Blockage : ScheduledPart
{
    public const string Kind = "blockage";

    // Each segment is noticed in its own time, so those that stalled together are noticed this far apart.
    private const double TransitsOfOneOnset = 2;

    // The alarm is updated each time that the queue has grown by this factor.
    private const int GrowthWorthAnUpdate = 2;

    private readonly PlantClock _clock;
    private readonly Excuses _excuses;
    private readonly Segment _first;
    private readonly double _noticedAt;

    // Each segment that was ever part of it, with its latest holdup.
    private readonly OrderedDictionary<Segment, Holdup> _members = [];
    private readonly List<Segment> _held = [];
    private string? _excuse;
    private int _mostItems;
    private int _reportedItems;

    /// <param name="first">It must be held up already.</param>
    public Blockage(Segment first, StallSign sign, PlantClock clock, Excuses excuses)
    {
        _clock = clock;
        _excuses = excuses;
        _first = first;
        _noticedAt = clock.Now;
        _members[first] = first.Holdup!;
        _held.Add(first);
        Head = first;
        Sign = sign;
        Since = first.Holdup!.Since;
        Alarm = first.Line.AlarmFor(Kind, first.Name);
    }

    public Alarm Alarm { get; }

    public StallSign Sign { get; private set; }

    public Instant Since { get; }

    /// <summary>The best estimate of where the jam is.</summary>
    public Segment Head { get; private set; }

    public IReadOnlyList<Segment> Members => _members.Keys;

    public IReadOnlyList<Segment> Held => _held;

    /// <summary>Every path into the head's end is blocked, which points at that place itself.</summary>
    public bool IsEveryPathInBlocked { get; set; }

    /// <summary>Why it was no jam after all, if it was none.</summary>
    public Reprieve? Reprieve { get; private set; }

    /// <summary>The ways out of one place may be waiting for the same items.</summary>
    public int Waiting => _held.GroupBy(segment => segment.From).Sum(ways => ways.Max(way => way.Waiting));

    private Instant? LatestRelease => _members.Values.Max(holdup => holdup.LatestRelease);

    public void Raise(in Stall stall)
    {
        _mostItems = _reportedItems = Waiting;
        Report(BlockageWording.Raised(this, stall));
    }

    /// <summary>Whether a segment stands directly behind a part of this blockage.</summary>
    public bool BacksUpInto(Segment segment) => _held.Exists(held => held.From == segment.To);

    /// <summary>Whether a stalled segment has the same cause, short of being its dieback.</summary>
    public bool SharesCauseWith(Segment segment) =>
        _members.ContainsKey(segment)
        || _held.Exists(held => held.To == segment.To || held.From == segment.From)
        || BeganWith(segment);

    /// <param name="segment">It must be held up already.</param>
    public void Add(Segment segment, StallSign sign)
    {
        if (segment.From == Head.To && segment.To != _first.From && LatestRelease is null)
            Head = segment;
        if (Sign == StallSign.Crawling && sign != StallSign.Crawling)
        {
            Head = segment;
            Sign = sign;
        }

        if (_members.TryGetValue(segment, out var earlier))
            _mostItems = Math.Max(_mostItems, earlier.Released);
        _members[segment] = segment.Holdup!;
        _held.Add(segment);
    }

    public void UpdateIfGrown()
    {
        _mostItems = Math.Max(_mostItems, Waiting);
        if (_mostItems >= GrowthWorthAnUpdate * Math.Max(2, _reportedItems))
            Update();
    }

    public void Update()
    {
        _reportedItems = _mostItems = Math.Max(_mostItems, Waiting);
        Report(BlockageWording.Updated(this));
    }

    /// <summary>Returns whether that was the last segment, and the alarm has ended.</summary>
    public bool Remove(Segment segment, Reprieve? reprieve)
    {
        _held.Remove(segment);
        Reprieve ??= reprieve;
        if (_held.Count > 0)
            return false;

        // If nothing late came out of the head, all that is known is that it stood until now.
        var sink = _first.Line.Sink;
        var end = sink.Now;
        if (_members[Head].Released > 0)
            end = LatestRelease ?? end;
        var items = Math.Max(_mostItems, _members.Values.Max(holdup => holdup.Released));
        Alarm.Clear(BlockageWording.Cleared(this, items, end));
        sink.Release(Alarm);
        return true;
    }

    /// <summary>A blockage that outlasts the time off calls when the shift has begun.</summary>
    public override void Wake(double now)
    {
        if (_held.Count == 0 || _excuse != Excuses.OutsideHours)
            return;
        if (_excuses.For(Head, wasOutsideHours: true) == Excuses.OutsideHours)
            _clock.HasCome(now + Excuses.RecheckSeconds, this);
        else
            Update();
    }

    // It lies just beyond the head and stalled along with it, so it may be the cause.
    private bool BeganWith(Segment segment)
    {
        var transit = Math.Max(segment.OverdueSeconds, _first.OverdueSeconds);
        return segment.From == Head.To
            && LatestRelease is null
            && _clock.Now - _noticedAt < TransitsOfOneOnset * transit;
    }

    private void Report(Notice notice)
    {
        var severity = Severity.Warning;
        if (_members.Count > 1)
            severity = Severity.Critical;
        _excuse = _excuses.For(Head, _excuse == Excuses.OutsideHours);
        Alarm.Raise(severity, notice, _excuse);
        if (_excuse == Excuses.OutsideHours && Alarm.IsSuppressed)
            _clock.HasCome(_clock.Now + Excuses.RecheckSeconds, this);
    }
}
