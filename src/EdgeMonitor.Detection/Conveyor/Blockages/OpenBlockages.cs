using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Conveyor.Timing;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.Conveyor.Blockages;

/// <summary>Sorts a plant's stalled segments into queues and blockages, so that one cause makes one alarm.</summary>
internal sealed class OpenBlockages(IReadOnlyList<Line> lines, PlantClock clock, Excuses excuses) : ScheduledPart
{
    // A slow queue shows on some of its segments and not on others, so those this near are taken for one.
    private const int SegmentsAcrossACrawl = 8;

    // Both are bounded by the segments.
    private readonly List<Blockage> _open = [];
    private readonly List<Segment> _queues = [];

    public IReadOnlyList<Blockage> All => _open;

    private IEnumerable<Segment> Segments => lines.SelectMany(line => line.Segments);

    /// <summary>
    /// Items wait because the way ahead is closed. That is no alarm, unless a blockage is what closes it.
    /// </summary>
    public void Queue(in Stall stall)
    {
        var segment = stall.Segment;
        if (Behind(segment) is { } ahead)
        {
            Join(ahead, stall);
            return;
        }

        if (segment.IsHeldUp)
            return;
        stall.HoldUp(Flow.Queueing);
        _queues.Add(segment);
        clock.WakeSoon(this);
    }

    /// <summary>Items do not get on though they could.</summary>
    public void Block(in Stall stall)
    {
        var segment = stall.Segment;
        if (segment.IsBlocked)
            return;
        if (CauseOf(stall) is { } known)
        {
            Join(known, stall);
            return;
        }

        Hold(stall);
        Blockage blockage = new(segment, stall.Sign, clock, excuses);
        _open.Add(blockage);
        blockage.Raise(stall);
        if (TakeInQueuesBehind(blockage, segment))
            blockage.Update();
    }

    /// <summary>Blocks several ways out of one place, with one update for all but the first.</summary>
    public void BlockTogether(IReadOnlyList<Stall> stalls)
    {
        Block(stalls[0]);
        if (stalls.Count == 1)
            return;
        var blockage = Holding(stalls[0].Segment)!;
        foreach (var stall in stalls.Skip(1))
            Add(blockage, stall);
        blockage.Update();
    }

    public void Count(Segment segment, int waiting)
    {
        var hasGrown = waiting > segment.Waiting;
        segment.Holdup!.Waiting = waiting;
        if (hasGrown && segment.IsBlocked)
            Holding(segment)!.UpdateIfGrown();
    }

    /// <summary>The segment's queue has gone. A blockage ends with the last of its segments.</summary>
    public void Recover(Segment segment, Reprieve? reprieve = null)
    {
        if (!segment.IsHeldUp)
            return;
        if (Holding(segment) is { } blockage && blockage.Remove(segment, reprieve))
            _open.Remove(blockage);
        _queues.Remove(segment);
        segment.Free();
        clock.WakeSoon(this);
    }

    public void Adopt(Segment segment, Alarm alarm)
    {
        segment.HoldUp(Flow.Blocked, alarm.RaisedAt);
        _open.Add(new(segment, StallSign.Overdue, clock, excuses));
    }

    /// <summary>
    /// Ends the blockages that called nobody. If there is a true fault, fresh evidence raises it again.
    /// </summary>
    public void WithdrawSuppressed(Reprieve reprieve)
    {
        var suppressed = _open.Where(blockage => blockage.Alarm.IsSuppressed);
        foreach (var segment in suppressed.SelectMany(blockage => blockage.Held).ToList())
            Recover(segment, reprieve);
    }

    /// <summary>Blocks a queue whose front has let nothing out for longer than its limit.</summary>
    public override void Wake(double now)
    {
        while (FindOverLimit() is { } segment)
            Block(new(segment, StallSign.OverLimit, segment.Holdup!.StandingSince, segment.Waiting));
    }

    private Segment? FindOverLimit()
    {
        foreach (var segment in _queues)
        {
            var limit = segment.Line.Options.AccumulationLimitSeconds;
            if (segment.Drive.HasCome(segment.Holdup!.StandingSince + limit, this) && IsAtTheFront(segment))
                return segment;
        }

        return null;
    }

    private bool IsAtTheFront(Segment segment) =>
        !_queues.Exists(ahead => ahead != segment && ahead.From == segment.To);

    private Blockage? Holding(Segment segment) => _open.Find(blockage => blockage.Held.Contains(segment));

    private Blockage? Behind(Segment segment) => _open.Find(blockage => blockage.BacksUpInto(segment));

    private Blockage? CauseOf(Stall stall) =>
        Behind(stall.Segment)
        ?? _open.Find(blockage => blockage.SharesCauseWith(stall.Segment))
        ?? BehindAnotherBranch(stall.Segment)
        ?? _open.Find(blockage => IsOneCrawl(blockage, stall));

    // Nobody knows which way the missing items went, and they may be in that queue.
    private Blockage? BehindAnotherBranch(Segment segment) =>
        Segments.Where(branch => branch.From == segment.From).Select(Behind).FirstOrDefault(ahead => ahead is not null);

    private bool IsOneCrawl(Blockage blockage, Stall stall)
    {
        if (stall.Sign != StallSign.Crawling)
            return false;
        return blockage.Members.Any(member => LeadsTo(member, stall.Segment) || LeadsTo(stall.Segment, member));
    }

    private bool LeadsTo(Segment earlier, Segment later)
    {
        HashSet<string> reached = [earlier.To];
        for (var step = 0; step < SegmentsAcrossACrawl; step++)
        {
            var onward = Segments.Where(segment => segment.IsInUse && reached.Contains(segment.From));
            reached.UnionWith([.. onward.Select(segment => segment.To)]);
        }

        return reached.Contains(later.From);
    }

    private void Join(Blockage blockage, in Stall stall)
    {
        if (stall.Segment.IsBlocked)
            return;
        var members = blockage.Members.Count;
        Add(blockage, stall);
        if (blockage.Members.Count > members)
            blockage.Update();
    }

    private void Add(Blockage blockage, in Stall stall)
    {
        if (stall.Segment.IsBlocked)
            return;
        Hold(stall);
        blockage.Add(stall.Segment, stall.Sign);
        TakeInQueuesBehind(blockage, stall.Segment);
        var pathsIn = Segments.Where(path => path.To == blockage.Head.To && (path.IsInUse || path.IsBlocked)).ToList();
        blockage.IsEveryPathInBlocked = pathsIn.Count > 1 && pathsIn.TrueForAll(blockage.Members.Contains);
    }

    private void Hold(in Stall stall)
    {
        _queues.Remove(stall.Segment);
        stall.HoldUp(Flow.Blocked);
    }

    private bool TakeInQueuesBehind(Blockage blockage, Segment segment)
    {
        var behind = _queues.FindAll(queue => queue.To == segment.From);
        foreach (var queue in behind)
            Add(blockage, new(queue, StallSign.Overdue, queue.Holdup!.StandingSince, queue.Waiting));
        return behind.Count > 0;
    }
}
