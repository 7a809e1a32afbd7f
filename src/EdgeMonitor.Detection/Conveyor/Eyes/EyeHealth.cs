using EdgeMonitor.Core.Events;
using EdgeMonitor.Detection.Conveyor.Blockages;
using EdgeMonitor.Detection.Conveyor.Plants;
using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Conveyor.Timing;
using EdgeMonitor.Detection.Events;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.Conveyor.Eyes;

internal enum EyeFault
{
    None = 0,

    /// <summary>Items reach the next eye without a pulse at this one.</summary>
    Dead = 1,

    /// <summary>
    /// No pulse, though far more items have come than the segment before it holds. No later eye can confirm it.
    /// </summary>
    Silent = 2,

    /// <summary>It misses items, or sees some that are not there.</summary>
    Dirty = 3,
}

/// <summary>Judges an eye by its neighbours, and holds its <c>sensor</c> alarm.</summary>
/// <param name="rewire">Called when the eye has died, and when it works again.</param>
internal sealed class EyeHealth(Eye eye, Sight sight, Action<Eye> rewire) : IPersistent
{
    private const int PulsesToRevive = 4;
    private const int StraysOfADeadEye = 4;

    // One neighbour alone may be watching a long belt fill up or run empty.
    private const int ItemsPastTwoWitnesses = 20;
    private const int ItemsPastOneWitness = 100;

    // A segment is overfull once the items that entered would cover it twice.
    private const int LeastItemsOverfull = 30;
    private const double OverfullFactor = 2;

    private Alarm? _alarm;
    private long _pulsesSinceChange;
    private int _itemsPast;

    // Items that always leave or join beside an eye are no fault of it.
    private bool _wasClean;

    public EyeFault Fault { get; private set; }

    public void Adopt(Alarm alarm)
    {
        _alarm = alarm;
        if (Fault == EyeFault.None)
            Fault = EyeFault.Dirty;
    }

    /// <summary>An item that it saw has reached the next eye.</summary>
    public void Vouch() => _itemsPast = 0;

    /// <summary>An item that it did not see has reached the next eye.</summary>
    public void ReviewBypass(EyeSegment onward)
    {
        var segment = onward.Segment;
        if (segment.Drive.Now - onward.Entries.ChangedAt <= segment.OverdueSeconds)
        {
            _itemsPast = 0;
            return;
        }

        // Where items often join the belt, a longer run of them is needed. So it is where a miscounted queue leaves.
        _itemsPast++;
        var needed = StraysOfADeadEye + Math.Max(0, onward.Matcher.Strays.RecentLosses - _itemsPast);
        if (onward.LatestQueue > onward.Entries.ChangedAt - segment.OverdueSeconds)
            needed += (int)(segment.Baseline.MedianSeconds / onward.Exits.UsualSeconds);
        if (segment.IsProvisional)
            needed = ItemsPastOneWitness;
        if (_itemsPast >= needed)
            RaiseDead(EyeWording.Bypassed(eye, _itemsPast, onward.To.Name));
    }

    /// <summary>
    /// The last eye has no later one to show that it is dead, but its segment holds only so many items.
    /// </summary>
    public void ReviewOverfull(EyeSegment inbound)
    {
        if (eye.Outbound.Count > 0 || Fault != EyeFault.None || !inbound.Segment.IsLearned || !inbound.ConservesItems)
            return;
        var entered = inbound.Entries.CountFrom(inbound.Exits.ChangedAt);
        var covered = entered * inbound.Entries.UsualSeconds;
        if (entered >= LeastItemsOverfull && covered > OverfullFactor * inbound.Timetable.UsualSeconds)
            Raise(EyeFault.Silent, EyeWording.Silent(eye, entered));
    }

    /// <summary>
    /// Called after each pulse of a neighbour. With no transit time learned, nothing is ever overdue, so only counts
    /// can tell.
    /// </summary>
    public void ReviewSilence()
    {
        if (eye.Inbound.Exists(IsLearned) || eye.Outbound.Exists(IsLearned))
            return;

        // A branch or a lane that is out of use is silent too.
        var inbound = eye.Inbound.Find(static segment =>
            segment.From.Outbound.Count == 1 && !segment.Segment.Options.IsTakeOff
        );
        var outbound = eye.Outbound.Find(static segment => segment.To.Inbound.Count == 1);
        var before = inbound?.Entries.CountFrom(inbound.Exits.ChangedAt) ?? 0;
        var after = outbound?.Exits.CountFrom(outbound.Entries.ChangedAt) ?? 0;
        if (Math.Min(before, after) >= ItemsPastTwoWitnesses || after >= ItemsPastOneWitness)
            RaiseDead(EyeWording.Unseen(eye, after, outbound!.To.Name));
        else if (before >= ItemsPastOneWitness && !inbound!.Segment.IsAccumulation)
            RaiseDead(EyeWording.Unseen(eye, before, inbound.From.Name));

        static bool IsLearned(EyeSegment segment) => segment.Segment.IsLearned;
    }

    /// <summary>Called after each of the eye's pulses.</summary>
    public void Review()
    {
        _pulsesSinceChange++;
        if (Fault is EyeFault.Dead or EyeFault.Silent)
        {
            if (_pulsesSinceChange >= PulsesToRevive)
                Clear();
            return;
        }

        var miscounts = Miscounts.Around(eye);
        if (_pulsesSinceChange >= LossRate.RecentItems)
        {
            _wasClean |= miscounts.AreFew;
            if (Fault == EyeFault.Dirty && miscounts.HaveCeased)
                Clear();
        }

        if (Fault != EyeFault.None || !_wasClean)
            return;
        if (miscounts.Missed is { } missed)
            Raise(EyeFault.Dirty, EyeWording.Misses(eye, missed, LossRate.RecentItems));
        else if (miscounts.Imagined is { } imagined)
            Raise(EyeFault.Dirty, EyeWording.Flickers(eye, imagined, LossRate.RecentItems));
    }

    public void WithdrawSuppressed(Reprieve reprieve)
    {
        if (_alarm is not { IsSuppressed: true })
            return;
        Become(EyeFault.None);
        _alarm.Clear(EyeWording.WatchedAgain(eye, reprieve));
    }

    public void Persist(StateArchive state)
    {
        Fault = state.Choice(1, Fault);
        _wasClean = state.Value(2, _wasClean);
    }

    private void Become(EyeFault fault)
    {
        Fault = fault;
        _pulsesSinceChange = 0;
        _itemsPast = 0;
    }

    private void RaiseDead(Notice notice)
    {
        Raise(EyeFault.Dead, notice);
        rewire(eye);
    }

    private void Raise(EyeFault fault, Notice notice)
    {
        Become(fault);
        _alarm = eye.Line.AlarmFor(Plant.SensorKind, eye.Name);
        _alarm.Raise(Severity.Warning, notice, sight.Explaining(eye.Name));
    }

    private void Clear()
    {
        var wasDead = Fault == EyeFault.Dead;
        Become(EyeFault.None);
        _alarm?.Clear(EyeWording.SeesAgain(eye));
        if (wasDead)
            rewire(eye);
    }
}
