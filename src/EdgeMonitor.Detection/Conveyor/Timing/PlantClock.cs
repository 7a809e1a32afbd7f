using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.Conveyor.Timing;

/// <summary>A plant's time in seconds, and the deadlines of its parts. It runs on while belts stand.</summary>
internal sealed class PlantClock(EventSink sink)
{
    private readonly Scheduler _scheduler = new();

    public SignalClock Signals { get; } = new();

    public double Now { get; private set; }

    /// <summary>In engine time.</summary>
    public Instant NextDeadline => Signals.When(_scheduler.Next);

    /// <summary>Whether a time has come. If it has not, the part is woken then.</summary>
    public bool HasCome(double time, ScheduledPart part)
    {
        if (time <= Now)
            return true;
        _scheduler.WakeBy(part, time);
        return false;
    }

    /// <summary>Wakes a part once the present signal or deadline has been dealt with.</summary>
    public void WakeSoon(ScheduledPart part) => _scheduler.WakeBy(part, Now);

    public Instant InstantOf(double time) => sink.Now.AddSeconds(Math.Min(0, time - Now));

    /// <summary>Moves on to a time, waking whatever falls due on the way.</summary>
    public void RunUntil(double time)
    {
        while (_scheduler.Next <= time)
        {
            Now = _scheduler.Next;
            _scheduler.TakeNext().Wake(Now);
        }

        Now = time;
    }
}
