using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Conveyor.Timing;

namespace EdgeMonitor.Detection.Conveyor.Eyes;

/// <summary>Whether a segment's items could move on, going by the plant around it.</summary>
internal sealed class WayAhead(EyeSegment stretch)
{
    // A queue that moves off shows its next item at the eye within this many usual pulses.
    private const double PulsesToMoveUp = 3;

    // An accumulation segment no longer than this many items is a zone, which stops its item on its eye. In a longer
    // lane the stop may be anywhere.
    private const double ItemsOfAZone = 6;

    private Segment Segment => stretch.Segment;

    /// <summary>Items wait here in the ordinary course of things.</summary>
    public bool MayQueue =>
        Segment.IsAccumulation
        || stretch.To.Inbound.Count > 1
        || IsClosed
        || stretch.To.Outbound.Exists(static next => next.Segment.IsAccumulation || next.Segment.Flow == Flow.Queueing);

    // For how long the second eye must be clear to show that no queue is moving up to it.
    private double FreeSeconds =>
        (PulsesToMoveUp * stretch.From.UsualPulseSeconds) + Segment.Line.Options.MinDelaySeconds;

    /// <summary>
    /// An accumulation segment that shows, by its second eye being clear, that it has room to move into.
    /// </summary>
    public bool IsZone
    {
        get
        {
            if (!Segment.IsAccumulation)
                return false;
            if (Segment.QueuesOnItsEye || Segment.Ready.State == Readiness.Ready)
                return true;
            return Segment.IsLearned && Segment.Baseline.MedianSeconds < ItemsOfAZone * stretch.From.UsualPulseSeconds;
        }
    }

    /// <summary>Something says that items must wait, whatever the second eye shows.</summary>
    public bool IsClosed => IsClosedAhead || (stretch.From.IsHeld && WaitsForAnotherBranch());

    private bool IsClosedAhead
    {
        get
        {
            if (Segment.Ready.State == Readiness.Busy || (Segment.IsAccumulation && !IsZone))
                return true;

            // One shut branch of several holds the trunk only once an item waits for it.
            var onward = stretch.To.Outbound;
            if (stretch.To.IsCovered)
                return CountShut(onward) > 0;
            return onward.Count > 0 && CountShut(onward) == onward.Count;
        }
    }

    /// <summary>
    /// Whether nothing has kept items from arriving for a while. If time will tell, the part is woken then.
    /// </summary>
    public bool HasBeenFree(double since, ScheduledPart part)
    {
        if (IsClosed)
            return false;

        // An item that stands on the last eye waits for nothing if the machine there says that it is ready.
        if (stretch.To.IsCovered && !(stretch.To.Outbound.Count == 0 && Segment.Ready.State == Readiness.Ready))
            return false;
        return Segment.Drive.HasCome(Math.Max(since, stretch.Exits.ChangedAt) + FreeSeconds, part);
    }

    // A branch that only waits for this one is no reason for this one to wait.
    private bool WaitsForAnotherBranch()
    {
        foreach (var branch in stretch.From.Outbound)
        {
            var hasOwnReason = !branch.Drive.IsRunning || branch.To.IsCovered || branch.Way.IsClosedAhead;
            if (branch != stretch && IsShut(branch) && hasOwnReason)
                return true;
        }

        return false;
    }

    private int CountShut(List<EyeSegment> onward)
    {
        var count = 0;
        foreach (var next in onward)
            count += Convert.ToInt32(IsShut(next));
        return count;
    }

    // It stands while this one runs, or is full of a queue.
    private bool IsShut(EyeSegment other) =>
        (other.Drive != stretch.Drive && !other.Drive.IsRunning)
        || other.Segment is { Flow: Flow.Queueing, Holdup.HasRoom: false };
}
