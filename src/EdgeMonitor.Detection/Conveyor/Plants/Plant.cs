using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.Conveyor.Blockages;
using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Conveyor.Settings;
using EdgeMonitor.Detection.Conveyor.Timing;
using EdgeMonitor.Detection.Events;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.Conveyor.Plants;

/// <summary>
/// Conveyors that are joined, with what plants of eyes and of identified items share: the clock, the contacts, and
/// the alarms on the segments.
/// </summary>
internal abstract class Plant : ScheduledPart
{
    /// <summary>The kind of alarm for a faulty eye, reader or running input.</summary>
    public const string SensorKind = "sensor";

    private readonly Scheduler _engineScheduler;
    private readonly Dictionary<string, RunningWatch> _running = [];
    private StampWatch _stamps;

    protected Plant(IReadOnlyList<LineOptions> lines, EventSink sink, Scheduler engineScheduler)
    {
        _engineScheduler = engineScheduler;
        Sink = sink;
        Clock = new(sink);
        Contacts = new(Clock);
        Sight = new(sink);
        Lines = [.. lines.Select(options => new Line(options, sink, Clock, Contacts, Sight))];
        Excuses excuses = new(Sight, sink);
        Blockages = new(Lines, Clock, excuses);
        Stops = new(Lines[0], Clock, excuses, Blockages, Survey);
        foreach (var line in Lines)
        {
            foreach (var contact in line.Options.RunningInputs)
                _running.TryAdd(contact, new(line, Contacts.DriveOf(contact)));
        }
    }

    public IReadOnlyList<Line> Lines { get; }

    public EventSink Sink { get; }

    public PlantClock Clock { get; }

    public Contacts Contacts { get; }

    public Sight Sight { get; }

    public OpenBlockages Blockages { get; }

    public StopWatch Stops { get; }

    public IEnumerable<string> ContactNames => _running.Keys.Union(Lines.SelectMany(line => line.Options.ReadyInputs));

    protected IEnumerable<Segment> Segments => Lines.SelectMany(line => line.Segments);

    /// <summary>Called once, after any restoring.</summary>
    public virtual void Start() => WithdrawSuppressed(new(ReprieveKind.Restarted));

    /// <summary>Items that were on their way to an eye or reader of that source will not be seen to arrive.</summary>
    public void Lose(string source)
    {
        if (Sight.Lose(source))
            LoseTrack();
    }

    public void Excuse(in Unwatched time)
    {
        if (time.Source is null)
        {
            Sight.Blind(time.To + Unwatched.Settling);
            LoseTrack();
        }
        else if (Sight.Regain(time.Source))
        {
            WithdrawSuppressed(new(ReprieveKind.SourceWasAway, time.Source));
            Resume();
        }

        Sleep();
    }

    public void ObserveContact(in Signal signal)
    {
        CatchUp(signal);
        if (_running.TryGetValue(signal.Subject, out var running))
            running.Observe(signal.IsOn, LongestTransitSeconds());
        var ready = Contacts.ReadyOf(signal.Subject);
        ready.State = Readiness.Busy;
        if (signal.IsOn)
            ready.State = Readiness.Ready;
        Reconsider();
        Sleep();
    }

    public override void Wake(double now)
    {
        Clock.RunUntil(Clock.Signals.At(Sink.Now));
        EndBlindness();
        Sleep();
    }

    public virtual bool Adopt(Alarm alarm)
    {
        if (alarm.Kind == SensorKind)
            return _running.ContainsKey(alarm.Subject);
        if (alarm.Kind == StopWatch.Kind && alarm.Subject == Lines[0].Name)
        {
            Stops.Adopt(alarm);
            return true;
        }

        if (Segments.FirstOrDefault(segment => segment.Name == alarm.Subject) is not { } subject)
            return false;
        if (alarm.Kind == Blockage.Kind)
            Blockages.Adopt(subject, alarm);
        if (alarm.Kind == WearAlarm.Kind)
            subject.Line.Wear.Adopt(alarm, subject.Line.Segments);
        return alarm.Kind is Blockage.Kind or WearAlarm.Kind;
    }

    /// <summary>
    /// Stores what was learned of a conveyor. Items on their way are not stored: they moved on while nobody watched.
    /// </summary>
    public abstract void Persist(Line line, StateArchive state);

    /// <summary>Moves the clock on to a signal's time, waking whatever falls due on the way.</summary>
    protected void CatchUp(in Signal signal)
    {
        Sight.Hear(signal.Subject, signal.Source);
        var wasStopped = _stamps.IsStopped;
        _stamps.Observe(signal.Time, Sink.Now);
        if (_stamps.HasStoodFor(StampWatch.PatienceSeconds, Sink.Now))
            _stamps.Distrust(Sink, Lines[0].Name, signal.Source);
        var time = signal.Time;
        if (_stamps.IsStopped)
            time = Sink.Now;
        if (_stamps.IsStopped != wasStopped)
        {
            Clock.Signals.Rebase(time, Sink.Now);
            LoseTrack();
        }

        Clock.RunUntil(Clock.Signals.Observe(time, Sink.Now));
        EndBlindness();
    }

    /// <summary>An item moved at an eye or a location.</summary>
    protected void CountMove(string place)
    {
        if (!Stops.Move(place))
            return;
        LoseTrack();
        foreach (var drive in Contacts.Drives)
            drive.Unsettle(LongestTransitSeconds());
    }

    /// <summary>An item moved where a running input says that the belt stands.</summary>
    protected void CountMoveAgainst(Drive drive)
    {
        if (_running[drive.Contact!].CountMove())
            LoseTrack();
    }

    /// <summary>Takes things up as they stand after a time in which they were not seen.</summary>
    protected virtual void Resume() => LoseTrack();

    /// <summary>Ends the alarms that called nobody. If there is a true fault, fresh evidence raises it again.</summary>
    protected virtual void WithdrawSuppressed(Reprieve reprieve)
    {
        Blockages.WithdrawSuppressed(reprieve);
        Stops.WithdrawSuppressed(reprieve);
    }

    /// <summary>Gives up the items on their way, whose times mean nothing.</summary>
    protected abstract void LoseTrack();

    /// <summary>A contact has changed, so a way that was closed may be open.</summary>
    protected abstract void Reconsider();

    /// <summary>Lists the items that should be moving, for <see cref="StopWatch"/>.</summary>
    protected abstract void Survey(List<UnderWay> underWay);

    /// <summary>Finishes what is due now, and asks the engine for the next deadline. Call it last.</summary>
    protected void Sleep()
    {
        Clock.RunUntil(Clock.Now);
        if (Sight.BlindUntil is { } until)
            WakeAfter(until);
        var due = Clock.NextDeadline;
        if (due < Instant.Never)
            WakeAfter(Instant.Max(due, Sink.Now));
    }

    private void WakeAfter(Instant time) =>
        _engineScheduler.WakeBy(this, (time.Ticks / TimeSpan.TicksPerMillisecond) + 1);

    private double LongestTransitSeconds() =>
        Segments.Select(segment => segment.Baseline.MedianSeconds).DefaultIfEmpty().Max();

    private void EndBlindness()
    {
        if (Sight.BlindUntil is not { } until || Sink.Now < until)
            return;
        Sight.See();
        Clock.Signals.ForgetLateness();
        Resume();
    }
}
