using EdgeMonitor.Detection.Conveyor.Blockages;
using EdgeMonitor.Detection.Conveyor.Scoring;
using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Conveyor.Timing;

namespace EdgeMonitor.Detection.Conveyor.Items;

/// <summary>One way out of a location, and the missing items that may be stuck on it.</summary>
internal sealed class Route
{
    private const double MinShare = 0.02;
    private const int ShareMemory = 256;

    // A missed read takes at least this share of the time of the two segments that it skips.
    private const double LeastShareOfTwoTransits = 0.8;

    // Lost items stay missing for ever, so a queue has gone when most of it has turned up.
    private const int MissingPerLeftover = 3;

    private readonly OpenBlockages _blockages;
    private readonly SpeedChange _speedChange;
    private MissingItems _unbound;
    private MissingItems _bound;
    private int _mostMissing;
    private double _latestStart = double.NegativeInfinity;
    private double _latestTurnUp;
    private bool _latestWasSlow;
    private double? _freeSince;

    public Route(Location from, Location to, Segment segment, OpenBlockages blockages)
    {
        _blockages = blockages;
        _speedChange = new(segment);
        From = from;
        To = to;
        Segment = segment;
        Departures = new(from, this);
        Newcomers = new(from, to);
    }

    public Location From { get; }

    public Location To { get; }

    public Segment Segment { get; }

    /// <summary>The items that said they were bound this way.</summary>
    public Departures Departures { get; }

    public NewcomerWatch Newcomers { get; }

    /// <summary>The share of recent departures that came this way.</summary>
    public double Share { get; set; }

    /// <summary>A jam soon bends the rates, so it is weighed by those of the route's last arrival.</summary>
    public double ShareBefore { get; private set; }

    public double LossChanceBefore { get; private set; } = LossRate.MostChance;

    public MissingItems Bound => _bound;

    public MissingItems Unbound => _unbound;

    public int Missing => _bound.Count + _unbound.Count;

    /// <summary>Items can be expected at its end.</summary>
    public bool IsWatchable => Segment.IsLearned && !To.Reader.HasFailed;

    public bool IsRegular => IsWatchable && Share >= MinShare;

    /// <summary>Items are meant to wait here, or the way beyond is closed.</summary>
    public bool MayQueue =>
        Segment.Ready.State == Readiness.Busy
        || (Segment.IsAccumulation && Segment.Ready.State != Readiness.Ready)
        || (To.Drive != From.Drive && !To.Drive.IsRunning)
        || (To != From && To.Routes.Exists(static onward => onward.Segment.Flow == Flow.Queueing));

    public double OverdueSeconds
    {
        get
        {
            if (Segment.Drive.IsUnsettled || _speedChange.IsSlowing)
                return Segment.OverdueSeconds + Segment.Baseline.MedianSeconds;
            return Segment.OverdueSeconds;
        }
    }

    private bool IsMostlyOut => Missing * MissingPerLeftover <= _mostMissing;

    public bool TakesAboutAsLong(double seconds, Route onward)
    {
        var usual = Segment.Baseline.MedianSeconds + onward.Segment.Baseline.MedianSeconds;
        return seconds > LeastShareOfTwoTransits * usual
            && seconds <= Segment.OverdueSeconds + onward.Segment.OverdueSeconds;
    }

    public void CountDeparture(bool cameThisWay, long departures)
    {
        if (!Segment.IsHeldUp)
            Share += (Convert.ToInt32(cameThisWay) - Share) / Math.Min(departures, ShareMemory);
    }

    /// <summary>Takes the rates as they are now for the usual ones.</summary>
    public void NoteRates()
    {
        ShareBefore = Share;
        LossChanceBefore = From.Losses.Chance;
    }

    public void CountMissing(in Item item)
    {
        double? window = null;
        if (!Segment.IsHeldUp)
            window = Segment.Line.Options.WindowSeconds;
        if (item.From == Departures)
            _bound.Add(item, window);
        else if (Segment.IsInUse || Segment.IsHeldUp)
            _unbound.Add(item, window);
    }

    /// <summary>An overdue item has turned up, or been forgotten.</summary>
    public void Discount(in Item item)
    {
        var before = Missing;
        if (item.From == Departures)
            _bound.Remove(item);
        else if (item.From.Route is null)
            _unbound.Remove(item);
        if (Missing < before)
            _latestTurnUp = Segment.Drive.Now;
    }

    /// <summary>The stall that its missing items show. From here on they count as held, and not as lost.</summary>
    public Stall Stall()
    {
        _latestWasSlow = false;
        _mostMissing = Missing;
        Share = Math.Max(Share, ShareBefore);
        var since = _unbound.Since;
        if (_bound.Count > _unbound.Count)
            since = _bound.Since;
        return new(Segment, StallSign.Overdue, since, Missing);
    }

    public void Pass(in Item item, double seconds)
    {
        var passageClass = Segment.Pass(item.Since, seconds, item.Id);
        _latestStart = Math.Max(_latestStart, item.Since);
        _latestWasSlow = passageClass is PassageClass.Isolated or PassageClass.Stuck;
        if (Segment.Holdup is { } holdup)
            holdup.StandingSince = Segment.Drive.Now;
        if (_speedChange.Follow(item.Since, seconds, passageClass))
            Recover(new(ReprieveKind.NewSpeed));
        else if (!_latestWasSlow && !Segment.Crawl.IsEvident)
            Recover();
        if (Segment.IsHeldUp)
            return;

        // Whatever set out before this item is not stuck ahead of it.
        if (item.From == Departures)
            _bound.Restart(item.Number);
        else if (item.From.Route is null)
            _unbound.Restart(item.Number);
    }

    /// <summary>Follows a holdup, and ends it when its queue has gone.</summary>
    public void ReviewHoldup(ScheduledPart part)
    {
        _mostMissing = Math.Max(_mostMissing, Missing);
        if (Segment.Flow == Flow.Queueing)
            ReviewQueue(part);
        if (!HasQueueGone(part))
            _blockages.Count(Segment, Missing);
        else if (Segment.Holdup!.Released > 0)
            Recover();
        else
            Recover(new(ReprieveKind.ItemsGone));
    }

    public void Recover(Reprieve? reprieve = null)
    {
        if (!Segment.IsHeldUp)
            return;
        _bound.Restart(clearUpTo: 0);
        _unbound.Restart(clearUpTo: 0);
        _mostMissing = 0;
        _freeSince = null;
        _blockages.Recover(Segment, reprieve);
    }

    // A queue is a blockage after all if nothing comes out once nothing tells it to wait.
    private void ReviewQueue(ScheduledPart part)
    {
        if (MayQueue)
        {
            _freeSince = null;
            return;
        }

        _freeSince ??= Segment.Drive.Now;
        var standingSince = Math.Max(_freeSince.Value, Segment.Holdup!.StandingSince);
        if (!IsMostlyOut && Segment.Drive.HasCome(standingSince + OverdueSeconds, part))
            _blockages.Block(Stall());
    }

    private bool HasQueueGone(ScheduledPart part)
    {
        if (Segment.Crawl.IsEvident)
            return IsMostlyOut && Segment.Drive.HasCome(Segment.Crawl.LapsesAt, part);
        if (_latestWasSlow && From.LatestEntry <= _latestStart)
            return true;

        // A blockage from before a restart holds items that nobody counted.
        if (_mostMissing == 0 || !IsMostlyOut)
            return false;
        return Segment.Drive.HasCome(_latestTurnUp + OverdueSeconds, part);
    }
}
