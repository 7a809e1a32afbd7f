using EdgeMonitor.Detection.Conveyor.Blockages;
using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Conveyor.Timing;

namespace EdgeMonitor.Detection.Conveyor.Eyes;

/// <summary>A segment between two photo-eyes: the pulses at its ends, and the parts that make sense of them.</summary>
internal sealed class EyeSegment
{
    // The end of a queue is easily taken to have come too soon.
    private const int ItemsAfterAQueue = 24;

    // Among 64 arrivals. With more, items join here all the time.
    private const int StraysOfAnUnlistedMerge = 4;

    private readonly PlantClock _clock;
    private readonly FlowWatch _flow;
    private double _connectedAt;
    private bool _isExitOwn;

    public EyeSegment(Eye from, Eye to, Segment segment, EyeSurroundings around)
    {
        _clock = around.Clock;
        From = from;
        To = to;
        Segment = segment;
        Entries = new(from, segment.Drive);
        Exits = new(to, segment.Drive);
        Timetable = new(segment, Entries, Exits, around.Polling);
        Matcher = new(segment, Timetable, Entries, Exits);
        Learner = new(segment, Timetable, Matcher, Entries, Exits);
        Way = new(this);
        _flow = new(this, around.Blockages, around.Stops);
    }

    public Eye From { get; }

    public Eye To { get; }

    public Segment Segment { get; }

    public Drive Drive => Segment.Drive;

    public PulseLog Entries { get; }

    /// <summary>At a merge, the items of the other lanes too.</summary>
    public PulseLog Exits { get; }

    public Timetable Timetable { get; }

    public PulseMatcher Matcher { get; }

    public TransitLearner Learner { get; }

    public WayAhead Way { get; }

    /// <summary>When the second eye last saw an item of this segment.</summary>
    public double LatestOwnExit { get; private set; }

    /// <summary>When a queue last stood in it, or came out of it.</summary>
    public double LatestQueue => _flow.LatestQueue;

    /// <summary>The first eye has measured the item that is at the second.</summary>
    public bool MeasuresItems => Timetable.IsExact || (Segment.IsProvisional && Learner.IsOnTime && !Timetable.IsVague);

    /// <summary>Every item that enters should arrive, and no other, so a miscount points at one of its eyes.</summary>
    public bool ConservesItems =>
        From.Outbound.Count == 1 && To.Inbound.Count == 1 && !Segment.Options.IsTakeOff && !Segment.IsAccumulation;

    /// <summary>Starts to watch it, with nothing known of the items inside.</summary>
    public void Restart()
    {
        _connectedAt = LatestOwnExit = Drive.Now;
        _isExitOwn = false;
        _flow.HasUnknownQueue = Segment.IsHeldUp;
        Entries.Restart();
        Exits.Restart();
        Matcher.Restart();
        Learner.Restart();
        ReviewSoon();
    }

    /// <summary>Takes note of the segments that share its eyes.</summary>
    public void MeetNeighbours()
    {
        Matcher.IsMerging = To.Inbound.Count > 1;
        Matcher.Branches.Clear();
        Matcher.Branches.AddRange(From.Outbound.Where(other => other != this).Select(other => other.Matcher));
    }

    public void Review() => _flow.Wake(_clock.Now);

    public void ReviewSoon() => _clock.WakeSoon(_flow);

    /// <summary>
    /// What happens here may close or open the way for the segments before, and for the other branches.
    /// </summary>
    public void ReviewBehind()
    {
        foreach (var before in From.Inbound)
            before.ReviewSoon();
        foreach (var branch in From.Outbound)
            branch.ReviewSoon();
    }

    /// <summary>A pulse has begun at the second eye.</summary>
    /// <param name="isOwn">False at a merge, if the item came by another lane.</param>
    public void Arrive(bool isOwn)
    {
        _isExitOwn = isOwn;
        if (!Segment.IsLearned)
        {
            Learner.Arrive(onTime: null);
            return;
        }

        if (!isOwn)
            return;
        Segment.IsPairedLoosely = !Timetable.IsExact;
        var time = LatestOwnExit = Exits.Latest.On;
        var onTime = Matcher.OnTimeEntry(time);
        Learner.Arrive(onTime);
        var isFlowing = Matcher.FollowRun(onTime, time);
        if (Segment.IsHeldUp && isFlowing && !From.IsHeld)
            _flow.Recover(onTime!.Value);
        var arrival = Matcher.Match(onTime, time);
        if (Segment.IsBlocked)
            _flow.ArriveFromBlockage();
        if (arrival == Arrival.Late)
            _flow.ArriveLate();
        if (arrival == Arrival.Stray)
            ArriveStray(time);
        else
            From.Health.Vouch();
    }

    /// <summary>The pulse at the second eye ends.</summary>
    public void Leave(double time)
    {
        if (!Exits.Finish(time))
            return;
        if (_isExitOwn)
            LatestOwnExit = time;
        if (Segment.IsLearned && !Timetable.IsVague && (_isExitOwn || !Segment.IsHeldUp))
            Matcher.PassTouching();
        var wasExact = Timetable.IsExact;
        if (Learner.Review(Way))
            TakeUpNewTransit(time, wasExact);
    }

    /// <summary>
    /// An item is early or late. Where that is not usual, it may show that the belt's speed has changed.
    /// </summary>
    public void NoteOffTime()
    {
        var isUsual = Matcher.Strays.UsualLosses > StraysOfAnUnlistedMerge;
        if (isUsual || Segment.IsHeldUp || !Timetable.IsExact || Way.MayQueue)
            return;
        Drive.NoteOffTime(Segment, Timetable.UsualSeconds);
        if (Matcher.LatestArrival == Arrival.Late)
            Drive.NoteLate(Segment);
    }

    /// <summary>The items inside, if a stop of the whole plant would be all that kept them.</summary>
    public UnderWay? ItemsUnderWay()
    {
        var isWitness = Segment.IsLearned && !Segment.IsHeldUp && Drive.IsRunning;
        if (!isWitness || From.Outbound[0] != this || Way.IsClosed)
            return null;
        var items = Matcher.CountInside(FirstOfTrainOnEye());
        if (items == 0)
            return null;
        var overdueAt = Entries.Latest.On + Segment.OverdueSeconds + Matcher.OwedSeconds;
        return new(Segment, Matcher.Inside, Matcher.Losses.EvidenceOf(items), overdueAt);
    }

    // A train of items that stands across the first eye may be one jam with those behind it, so only they count.
    private long FirstOfTrainOnEye()
    {
        if (!Entries.IsOpen)
            return Entries.End;
        var first = Entries.End - 1;
        while (first > Matcher.Head && Entries[first].On - Entries[first - 1].Off < Entries.UsualSeconds)
            first--;
        return first;
    }

    private void TakeUpNewTransit(double time, bool wasExact)
    {
        // What went missing by a wrong timetable says nothing of the belt.
        if (!wasExact)
            Matcher.ForgetLosses();
        Matcher.ForgetSpells();
        Reprieve? reprieve = new(ReprieveKind.NewSpeed);
        if (_flow.HasUnknownQueue)
            reprieve = null;
        var due = Entries.FirstFrom(time - Timetable.UsualSeconds);
        _flow.Recover(due, reprieve);

        // The other branches have been waiting for this one's items.
        foreach (var branch in From.Outbound.Where(branch => branch != this))
        {
            var stillDue = branch.Entries.FirstFrom(branch.Drive.Now - branch.Timetable.UsualSeconds);
            branch.Matcher.ResumeAt(Math.Max(branch.Matcher.Head, stillDue));
        }
    }

    private bool IsNearAQueue(double time) =>
        time - LatestQueue < ItemsAfterAQueue * Math.Min(Exits.MeanHeadway, Segment.OverdueSeconds)
        || To.Outbound.Exists(static next => next.Segment.IsHeldUp);

    private void ArriveStray(double time)
    {
        if (_flow.HasUnknownQueue || time < _connectedAt + Segment.OverdueSeconds)
            return;

        // Items that closed up on the first eye were counted as one, so a queue ends in strays.
        if (time < LatestQueue + Segment.OverdueSeconds)
            _flow.LatestQueue = time;
        if (Segment.IsProvisional || !IsNearAQueue(time))
        {
            Matcher.CountStray(time);
            NoteOffTime();
        }

        From.Health.ReviewBypass(this);
    }
}

/// <summary>What a segment needs of its plant.</summary>
internal sealed record EyeSurroundings(PlantClock Clock, PollingStep Polling, OpenBlockages Blockages, StopWatch Stops);
