using EdgeMonitor.Detection.Conveyor.Segments;

namespace EdgeMonitor.Detection.Conveyor.Eyes;

internal enum Arrival
{
    OnTime,

    /// <summary>It touched the item ahead at the first eye, and has drawn apart.</summary>
    Parted,
    Late,

    /// <summary>No item was due.</summary>
    Stray,
}

/// <summary>
/// Matches the pulses at one eye to those at the next. While the belt flows they are matched by expected time, so a
/// lost or added item costs only itself. While it is held up they are matched by order.
/// </summary>
internal sealed class PulseMatcher(Segment segment, Timetable timetable, PulseLog entries, PulseLog exits)
{
    // Where items go missing more often than this, one more is no news.
    private const double NotableLossChance = 0.05;

    // The lag follows about this many of the latest items.
    private const double LagItems = 3;

    private long _head;
    private long _notedLost = -1;
    private OnTimeRun _onTimeRun;
    private double _arrivalLengthSeconds;
    private GapInTransit _gap;

    /// <summary>The other ways on from the first eye.</summary>
    public List<PulseMatcher> Branches { get; } = [];

    /// <summary>Other lanes lead to the second eye too.</summary>
    public bool IsMerging { get; set; }

    /// <summary>Items that entered and never arrived.</summary>
    public LossRuns Losses { get; private set; } = new(segment.Options.IsTakeOff);

    /// <summary>Items that arrived and had never entered.</summary>
    public LossRate Strays { get; } = new();

    /// <summary>The items in the segment are the entries from this one on.</summary>
    public long Head => Math.Max(_head, entries.Oldest);

    public int Inside => CountInside(entries.End);

    public Arrival LatestArrival { get; private set; }

    public double LatestArrivalAt { get; private set; }

    /// <summary>When an arrival last had no item to explain it.</summary>
    public double? StrayAt { get; private set; }

    /// <summary>By how much a provisional transit may be too short.</summary>
    public double OwedSeconds => _gap.Seconds;

    /// <summary>
    /// How late the last few items were: a belt that labours is slower at once, and its median only later.
    /// </summary>
    public double LagSeconds { get; private set; }

    public bool IsOffTime => LatestArrival is Arrival.Late or Arrival.Stray;

    /// <summary>The item at the second eye was seen at the first.</summary>
    public bool KnowsLength => _arrivalLengthSeconds > 0 && !IsOffTime;

    private Segment Segment => segment;

    private double Usual => timetable.UsualSeconds;

    public void Restart()
    {
        ResumeAt(entries.End);
        LatestArrivalAt = segment.Drive.Now;
        _arrivalLengthSeconds = 0;
        _onTimeRun = default;
        ForgetSpells();
    }

    public void ForgetSpells()
    {
        LatestArrival = Arrival.OnTime;
        StrayAt = null;
        _gap = default;
        Losses.Rate.ForgetSpell();
        Strays.ForgetSpell();
    }

    public void ForgetLosses() => Losses = new(segment.Options.IsTakeOff);

    /// <summary>Takes all entries before this one to have left.</summary>
    public void ResumeAt(long entry) => _head = entry;

    public void ForgetOnTimeRun() => _onTimeRun = default;

    /// <summary>The items inside that entered before an entry.</summary>
    public int CountInside(long before)
    {
        if (Branches.Count == 0)
            return (int)Math.Max(0, before - Head);
        var count = 0;
        for (var entry = Head; entry < before; entry++)
        {
            if (!entries[entry].WentElsewhere)
                count++;
        }

        return count;
    }

    /// <summary>The item with this many ahead of it inside. There must be more than that.</summary>
    public long EntryBehind(int ahead)
    {
        var entry = Head;
        while (entries[entry].WentElsewhere || ahead-- > 0)
            entry++;
        return entry;
    }

    public bool IsHeadDue(double time) =>
        Head < entries.End && time - entries[Head].On > Math.Max(0, Usual - timetable.ToleranceSeconds);

    /// <summary>Counts go wrong in a queue, so there any entry will do.</summary>
    public long? OnTimeEntry(double time)
    {
        if (segment.IsHeldUp && !IsMerging)
            return timetable.OnTimeEntry(time, entries.Oldest);
        return timetable.OnTimeEntry(time, Head);
    }

    /// <summary>
    /// Follows the arrivals that are on time in a row. Returns whether they show that the belt flows.
    /// </summary>
    public bool FollowRun(long? onTime, double time)
    {
        _onTimeRun.Add(onTime, time);
        return _onTimeRun.ShowsFlow(time, timetable.ToleranceSeconds);
    }

    /// <summary>A pulse begins at the second eye.</summary>
    public Arrival Match(long? onTime, double time)
    {
        _arrivalLengthSeconds = 0;
        LatestArrival = Classify(onTime, time);
        LatestArrivalAt = time;
        switch (LatestArrival)
        {
            case Arrival.OnTime:
                while (Head < onTime)
                    GiveUpHead();
                PassHead(time);
                Strays.Add(isLost: false);
                break;
            case Arrival.Parted:
                _arrivalLengthSeconds = timetable.LengthAtExit(Head - 1);
                break;
            case Arrival.Late:
                PassHead(time);
                break;
        }

        return LatestArrival;
    }

    public void CountStray(double time)
    {
        if (segment.IsProvisional && exits.Count > 1)
        {
            _gap.AddStray(exits.Headway().Median);
            return;
        }

        StrayAt = time;
        if (!segment.IsHeldUp && !segment.Drive.IsUnsettled && !entries.Covers(time - Usual))
            Strays.Add(isLost: true);
    }

    /// <summary>
    /// The pulse at the second eye has ended. If it was longer than its item, others were touching it.
    /// </summary>
    public void PassTouching()
    {
        var pulse = exits.Latest;
        var end = pulse.On + _arrivalLengthSeconds;
        while (!pulse.WasHeld && Head < entries.End)
        {
            var due = entries[Head].On + Usual;
            var length = timetable.LengthAtExit(Head);
            var earliestFront = Math.Max(end, due - timetable.SlackSeconds);
            if (earliestFront + (length / 2) >= pulse.Off)
                return;
            PassHead(Math.Max(end, Math.Min(due, pulse.Off)));
            end += length;
        }
    }

    /// <summary>The first item inside will not arrive.</summary>
    public void GiveUpHead()
    {
        var start = entries[Head].On;
        if (StrayAt > start && !segment.Options.IsTakeOff && Branches.Count == 0)
        {
            // It came early, as a pulse that nothing explained then.
            segment.Pass(start, StrayAt.Value - start);
            StrayAt = null;
        }
        else if (!_gap.TryExplainLoss() && IsCertainlyLost(start))
        {
            NoteHeadLost();
            Losses.Add(isLost: true);
            segment.Line.Figures.CountLoss();
        }

        Advance();
    }

    public void NoteHeadLost()
    {
        if (_notedLost < Head && Losses.Rate.Chance < NotableLossChance && !segment.Options.IsTakeOff)
            segment.Notes.Lost(entries[Head].On);
        _notedLost = Head;
    }

    private Arrival Classify(long? onTime, double time)
    {
        if (!segment.IsHeldUp && onTime is { } entry && (entry == Head || MaySkipTo(time)))
            return Arrival.OnTime;
        if (!segment.IsHeldUp && onTime is null && Head > entries.Oldest && IsWithin(Head - 1, time))
            return Arrival.Parted;
        if (IsHeadDue(time))
            return Arrival.Late;
        return Arrival.Stray;
    }

    // Behind an item that was late or gave way, the one ahead is more likely late too than lost.
    private bool MaySkipTo(double time)
    {
        if (IsMerging)
            return time - entries[Head].On > segment.OverdueSeconds;
        return LatestArrival != Arrival.Late || _onTimeRun.IsTrusted;
    }

    private bool IsWithin(long entry, double time) =>
        time - Usual > entries[entry].On && time - Usual < entries[entry].Off;

    private bool IsCertainlyLost(double start)
    {
        var middleDue = start + Usual + (timetable.LengthAtExit(Head) / 2);
        if (segment.Drive.IsUnsettled || exits.Covers(middleDue))
            return false;
        foreach (var branch in Branches)
        {
            var other = branch.Segment;
            var dueThere = start + other.Baseline.MedianSeconds + other.Line.Options.MinDelaySeconds;
            if (!other.IsLearned || other.IsHeldUp || dueThere > segment.Drive.Now)
                return false;
        }

        return true;
    }

    private void PassHead(double time)
    {
        var entry = Head;
        var start = entries[entry].On;
        _arrivalLengthSeconds = timetable.LengthAtExit(entry);
        Advance();
        foreach (var branch in Branches)
            branch.LoseToBranch(entriesSince: entries.End - entry);
        segment.Pass(start, Math.Max(0, time - start));
        if (segment.Holdup is { } holdup)
        {
            holdup.StandingSince = time;
            return;
        }

        Losses.Add(isLost: false);
        var lag = Math.Min(time - start - Usual, 2 * timetable.ToleranceSeconds);
        LagSeconds += (lag - LagSeconds) / LagItems;
    }

    private void LoseToBranch(long entriesSince)
    {
        var entry = entries.End - entriesSince;
        if (entry < Head)
            return;
        entries[entry].WentElsewhere = true;
        Losses.Add(isLost: false);
        if (entry == Head)
            Advance();
    }

    private void Advance()
    {
        _head = Head + 1;
        while (_head < entries.End && entries[_head].WentElsewhere)
            _head++;
    }
}
