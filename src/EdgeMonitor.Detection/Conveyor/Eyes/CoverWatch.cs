using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Conveyor.Timing;

namespace EdgeMonitor.Detection.Conveyor.Eyes;

/// <summary>Notices an item that stands on an eye. Times are those of the eye's drive.</summary>
internal sealed class CoverWatch(Eye eye, Sight sight) : ScheduledPart
{
    private const int PulsesToLearn = 12;
    private const double UnlearnedHoldSeconds = 60;
    private const double LongItemQuantile = 0.95;

    // The room that is left beyond the expected end of a pulse, in long items.
    private const double ItemsIfMeasured = 1.25;
    private const double ItemsIfUnmeasured = 2;
    private const double ItemsIfUnsettledOrMerging = 4;

    // An unmeasured item whose front moves on may be this many times longer still.
    private const double LongestMovingItem = 10;

    // Held pulses are learned up to this many times what made them held, or longer goods would alarm for ever.
    private const double HeldPulseLearned = 2;

    private double _heldAfterSeconds;
    private double _dueToClearAt;

    public bool IsHeld { get; private set; }

    public double Since { get; private set; }

    /// <summary>For how long a held eye has been covered beyond what its items explain.</summary>
    public double SecondsOver => eye.Drive.Now - _dueToClearAt;

    public void Begin(double time)
    {
        Since = time;
        IsHeld = false;
    }

    /// <summary>Returns what the pulse tells of the goods' length, if anything.</summary>
    public double? End(double time)
    {
        var wasHeld = IsHeld;
        IsHeld = false;
        if (!wasHeld)
            return time - Since;
        if (eye.Inbound.Exists(segment => segment.Segment.Flow == Flow.Queueing))
            return null;
        return Math.Min(time - Since, HeldPulseLearned * _heldAfterSeconds);
    }

    public void Release() => IsHeld = false;

    /// <summary>Times the cover afresh, unless a blockage rests on it.</summary>
    public void Restart()
    {
        if (eye.Inbound.Concat(eye.Outbound).Any(segment => segment.Segment.IsBlocked))
            return;
        Begin(eye.Drive.Now);
        Wake(eye.Drive.Now);
    }

    public override void Wake(double now)
    {
        if (!eye.IsBlocked || eye.IsClearing || IsHeld || eye.Inbound.Count + eye.Outbound.Count == 0)
            return;
        if (sight.IsBlind || sight.Explaining(eye.Name) is not null || !HasStoodTooLong())
            return;
        IsHeld = true;
        _heldAfterSeconds = eye.Drive.Now - Since;
        _dueToClearAt = eye.Drive.Now - AllowedSeconds();
        eye.Outbound.ForEach(segment => segment.Entries.MarkHeld());
        eye.Inbound.ForEach(segment => segment.Exits.MarkHeld());
        eye.ReviewSegments();
    }

    private double AllowedSeconds()
    {
        if (eye.PulseSeconds.Count < PulsesToLearn)
            return UnlearnedHoldSeconds;
        var items = ItemsIfUnmeasured;
        if (eye.Drive.IsUnsettled || eye.Inbound.Count > 1)
            items = ItemsIfUnsettledOrMerging;
        else if (eye.Inbound is [{ Matcher.KnowsLength: true }])
            items = ItemsIfMeasured;
        return (items * eye.PulseSeconds.Quantile(LongItemQuantile)) + eye.Line.Options.MinDelaySeconds;
    }

    private bool HasStoodTooLong()
    {
        var allowed = AllowedSeconds();
        if (!eye.Drive.HasCome(Since + allowed, this))
            return false;
        if (
            eye.PulseSeconds.Count < PulsesToLearn
            || eye.Inbound.Exists(static segment => segment.Segment.IsAccumulation)
        )
        {
            return true;
        }
        if (eye.Inbound.Count > 0 && eye.Inbound.TrueForAll(segment => segment.MeasuresItems))
            return IsLongerThanItsItems(allowed);
        return HasFrontFailedToMoveOn(allowed);
    }

    private bool IsLongerThanItsItems(double allowed)
    {
        foreach (var segment in eye.Inbound)
        {
            // A lane that stands while the belt under the eye runs brings nothing more.
            if (segment.Drive != eye.Drive && !segment.Drive.IsRunning)
                continue;
            if (!segment.Drive.HasCome(segment.Timetable.ExpectedClear() + allowed, this))
                return false;
        }

        return true;
    }

    // No earlier eye has measured this item, so it may just be long. Then its front will reach the next eye in time.
    private bool HasFrontFailedToMoveOn(double allowed)
    {
        var seconds = LongestMovingItem * allowed;
        if (eye.Outbound is [{ Segment.IsLearned: true, Matcher.Inside: > 0 } onward])
            seconds = onward.Segment.OverdueSeconds + allowed;
        return eye.Drive.HasCome(Since + seconds, this);
    }
}
