using EdgeMonitor.Detection.Conveyor.Blockages;
using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Conveyor.Timing;

namespace EdgeMonitor.Detection.Conveyor.Eyes;

/// <summary>Moves a segment between clear, queueing and blocked.</summary>
internal sealed class FlowWatch : ScheduledPart
{
    // A queue may reach the first eye once its items cover this much of the segment; zones keep wide gaps between them.
    private const double FullShare = 0.25;

    // Items that touch are miscounted, so up to one in five may seem to be left when a queue has gone.
    private const int ReleasedPerMiscount = 5;

    private readonly EyeSegment _stretch;
    private readonly Segment _segment;
    private readonly OpenBlockages _blockages;
    private readonly StopWatch _stops;
    private readonly OverdueWatch _overdue;
    private double _closedAt = double.NegativeInfinity;
    private bool _wasClosed;

    public FlowWatch(EyeSegment stretch, OpenBlockages blockages, StopWatch stops)
    {
        _stretch = stretch;
        _segment = stretch.Segment;
        _blockages = blockages;
        _stops = stops;
        _overdue = new(stretch, this);
    }

    /// <summary>A holdup from before the eyes were watched holds items that were never counted in.</summary>
    public bool HasUnknownQueue { get; set; }

    public double LatestQueue { get; set; } = double.NegativeInfinity;

    private WayAhead Way => _stretch.Way;

    private Eye From => _stretch.From;

    private Eye To => _stretch.To;

    private PulseMatcher Matcher => _stretch.Matcher;

    public override void Wake(double now)
    {
        if (!_segment.IsInUse)
            return;
        if (_segment.Flow == Flow.Queueing && IsWayFree())
            Recover(_stretch.Entries.FirstFrom(_stretch.LatestOwnExit - _segment.Baseline.MedianSeconds));
        if (_segment.IsHeldUp)
            WatchQueue();
        else if (FindStall() is { } stall)
            Report(stall);
    }

    /// <summary>An item has arrived after its time.</summary>
    public void ArriveLate()
    {
        if (_segment.IsHeldUp)
            return;
        _stretch.NoteOffTime();
        if (_segment.Crawl.IsEvident && !Way.MayQueue)
            HoldUp(Stall.OfCrawl(_segment), Flow.Blocked);
        else if (_segment.Crawl.Items > 0 && Way.MayQueue)
            HoldUp(new(_segment, StallSign.Overdue, _segment.Crawl.Since, _overdue.Count()), Flow.Queueing);
    }

    /// <summary>Where items may wait, a blockage is over as soon as one gets on, and what is left is a queue.</summary>
    public void ArriveFromBlockage()
    {
        if (!Way.MayQueue || Matcher.IsMerging)
            return;
        Stall rest = new(_segment, StallSign.Overdue, _segment.Drive.Now, _overdue.Count());
        _blockages.Recover(_segment);
        HoldUp(rest, Flow.Queueing);
    }

    public void Recover(long nextEntry, Reprieve? reprieve = null)
    {
        Matcher.ResumeAt(nextEntry);
        HasUnknownQueue = false;
        _blockages.Recover(_segment, reprieve);
        _stretch.ReviewBehind();
    }

    // The time runs from when the way last opened.
    private bool IsWayFree()
    {
        var isClosed = Way.IsClosed;
        if (isClosed || _wasClosed)
            _closedAt = _segment.Drive.Now;
        _wasClosed = isClosed;
        return Way.HasBeenFree(_closedAt, this);
    }

    private Stall? FindStall()
    {
        if (From.IsHeld && OwnsItemOnFirstEye())
            return Covered(From);
        if (To.IsHeld && (To.Outbound.Count == 0 || Way.MayQueue))
            return Covered(To);
        if (!_segment.IsLearned || (To.IsCovered && !To.IsHeld))
            return null;
        if (From.IsBlocked && !To.IsCovered && Way.IsZone && HasZoneFailedToHandOver())
            return Covered(From);
        return _overdue.Find();
    }

    // What stands on an eye has its front past it. But accumulation holds items on its eyes, so a zone is judged by
    // its handover, and the segment after the last one by its overdue items.
    private bool OwnsItemOnFirstEye()
    {
        if (_segment.IsAccumulation)
            return !_segment.IsLearned || !Way.IsZone;
        return !From.Inbound.Exists(static before => before.Segment.IsAccumulation);
    }

    private bool HasZoneFailedToHandOver()
    {
        var since = Math.Max(_stretch.Entries.ChangedAt, _stretch.Exits.ChangedAt);
        return _segment.Drive.HasCome(since + _segment.OverdueSeconds + From.UsualPulseSeconds, this);
    }

    private Stall Covered(Eye eye)
    {
        var since = _segment.Drive.Now - (eye.Drive.Now - eye.Cover.Since);
        return new(_segment, StallSign.Covered, since, Math.Max(1, _overdue.Count()))
        {
            Eye = (eye.Name, eye.UsualPulseSeconds),
        };
    }

    private void Report(in Stall stall)
    {
        if (Way.MayQueue && !IsWayFree())
            HoldUp(stall, Flow.Queueing);
        else if (!_stops.MayExplain(_segment, DueAt(stall), this))
            HoldUp(stall, Flow.Blocked);
    }

    private double DueAt(in Stall stall)
    {
        if (From.IsHeld)
            return _segment.Drive.Now - From.Cover.SecondsOver;
        if (stall.Sign == StallSign.Covered && To.IsHeld)
            return _segment.Drive.Now - To.Cover.SecondsOver;
        return stall.Since + _segment.Baseline.MedianSeconds;
    }

    private void HoldUp(Stall stall, Flow flow)
    {
        stall = stall with { HasRoom = HasRoomFor(stall.Items) };
        Matcher.ForgetOnTimeRun();
        if (flow == Flow.Queueing)
            _blockages.Queue(stall);
        else
            _blockages.Block(stall);
        _stretch.ReviewSoon();
        _stretch.ReviewBehind();
    }

    private bool HasRoomFor(int waiting) =>
        !From.IsHeld
        && !HasUnknownQueue
        && waiting * From.UsualPulseSeconds < FullShare * _segment.Baseline.MedianSeconds;

    private void WatchQueue()
    {
        var overdue = _overdue.Count();
        _overdue.AwaitNext(overdue);
        _segment.Holdup!.HasRoom &= HasRoomFor(overdue);
        _blockages.Count(_segment, Math.Max(overdue, Convert.ToInt32(From.IsHeld)));
        if (_segment.Flow == Flow.Queueing && _segment.IsAccumulation && To.IsHeld)
            _segment.QueuesOnItsEye = true;
        if (_segment.Holdup.Released > 0 || To.IsHeld || HasUnknownQueue)
            LatestQueue = _segment.Drive.Now;
        if (_segment.IsBlocked)
            To.Health.ReviewOverfull(_stretch);
        if (!From.IsHeld && !To.IsHeld && !HasUnknownQueue && HasQueueGone())
            Recover(_stretch.Entries.End);
    }

    // When the traffic ends with the queue, no item is left to arrive on time.
    private bool HasQueueGone()
    {
        if (_segment.Flow == Flow.Queueing && Way.IsZone)
            return false;
        if (Matcher.Inside == 0 || !_segment.IsLearned)
            return !From.IsBlocked;
        var hasLeftAsOnePulse = _stretch.Exits.Count > 0 && _stretch.Exits.Latest.WasHeld;
        if (Matcher.Inside > 1 + (_segment.Holdup!.Released / ReleasedPerMiscount) && !hasLeftAsOnePulse)
            return false;
        var quietSince = Math.Max(_stretch.Entries.ChangedAt, _stretch.LatestOwnExit);
        return !From.IsBlocked && _segment.Drive.HasCome(quietSince + _segment.OverdueSeconds, this);
    }
}
