using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Conveyor.Timing;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.Conveyor.Blockages;

/// <summary>The items that were under way on a segment when the plant last moved.</summary>
/// <param name="Evidence">The log of the odds against their all going missing by chance.</param>
/// <param name="OverdueAt">The belt time by which they should have arrived.</param>
internal readonly record struct UnderWay(Segment Segment, int Items, double Evidence, double OverdueAt);

/// <summary>
/// Tells a stop from a jam: in a stop nothing moves anywhere, with items under way in several places.
/// </summary>
/// <param name="survey">Lists the items under way, at most once for each place that they left.</param>
internal sealed class StopWatch(
    Line line,
    PlantClock clock,
    Excuses excuses,
    OpenBlockages blockages,
    Action<List<UnderWay>> survey
) : ScheduledPart
{
    public const string Kind = "stop";

    // A million to one in all. Two thousand to one must remain without the fullest place, which a jam would explain.
    private const double Sure = 13.8;
    private const double SureElsewhere = 7.6;

    // The plant is surveyed only when it has been still for this long, so a busy one never is.
    private const double StillSeconds = 2;

    // A belt that is switched off runs on for up to the lesser of these, so some items arrive after others were due.
    private const double CoastSeconds = 1.2;
    private const double CoastShareOfTransit = 0.25;

    private readonly List<UnderWay> _underWay = [];

    // Those that would have called a jam, and wait to see whether anything else moves. Bounded by the plant's parts.
    private readonly HashSet<ScheduledPart> _deferred = [];
    private Alarm? _alarm;
    private Stop? _stop;
    private string? _excuse;
    private string? _placeThatMoved;

    /// <summary>In plant time.</summary>
    public double LatestMove { get; private set; } = double.NegativeInfinity;

    public bool IsStopped => _alarm is not null;

    public void Adopt(Alarm alarm)
    {
        _alarm = alarm;
        _stop = new(line, alarm.RaisedAt, Items: 0, Segments: []);
    }

    /// <summary>
    /// Something moved. Returns whether that ends a stop: it takes two places, since people walk through beams.
    /// </summary>
    public bool Move(string place)
    {
        var previousMove = LatestMove;
        LatestMove = clock.Now;
        clock.HasCome(LatestMove + StillSeconds, this);
        if (!IsStopped)
        {
            WakeDeferred();
            return false;
        }

        _placeThatMoved ??= place;
        if (place == _placeThatMoved)
            return false;
        End(clock.InstantOf(previousMove), reprieve: null);
        return true;
    }

    /// <summary>
    /// Whether a stall may be part of a stop, since nothing has moved since its first item was due. The part is woken
    /// when something does.
    /// </summary>
    /// <param name="dueAt">In belt time.</param>
    public bool MayExplain(Segment segment, double dueAt, ScheduledPart part)
    {
        if (!IsStopped)
        {
            var coast = Math.Min(CoastSeconds, CoastShareOfTransit * segment.Baseline.MedianSeconds);
            if (segment.Drive.At(LatestMove) > dueAt + coast)
                return false;
            Survey();
            if (!IsConvincing())
                return false;
        }

        _deferred.Add(part);
        clock.WakeSoon(this);
        return true;
    }

    public void WithdrawSuppressed(Reprieve reprieve)
    {
        if (_alarm is { IsSuppressed: true })
            End(line.Sink.Now, reprieve);
    }

    public override void Wake(double now)
    {
        if (IsStopped)
        {
            RecheckExcuse();
            return;
        }

        if (!clock.HasCome(LatestMove + StillSeconds, this))
            return;
        Survey();
        if (!IsConvincing())
        {
            WakeDeferred();
            return;
        }

        for (var i = _underWay.Count - 1; i >= 0; i--)
        {
            if (!IsOverdue(_underWay[i]))
                _underWay.RemoveAt(i);
        }

        if (IsConvincing())
            Raise();
    }

    // A belt that has only slowed leaves items overdue too, but is never still for long.
    private bool IsOverdue(UnderWay place)
    {
        var drive = place.Segment.Drive;
        var stillUntil = drive.At(LatestMove) + place.Segment.Baseline.MedianSeconds;
        return drive.HasCome(Math.Max(place.OverdueAt, stillUntil), this);
    }

    private void Survey()
    {
        _underWay.Clear();
        survey(_underWay);
    }

    private bool IsConvincing()
    {
        var total = 0.0;
        var most = 0.0;
        foreach (var place in _underWay)
        {
            total += place.Evidence;
            most = Math.Max(most, place.Evidence);
        }

        return total >= Sure && total - most >= SureElsewhere;
    }

    private void WakeDeferred()
    {
        if (_deferred.Count == 0)
            return;
        foreach (var part in _deferred)
            clock.WakeSoon(part);
        _deferred.Clear();
    }

    private void Raise()
    {
        Survey();
        List<Segment> segments = [.. _underWay.Select(place => place.Segment)];
        _stop = new(line, clock.InstantOf(LatestMove), _underWay.Sum(place => place.Items), segments);
        _alarm = line.AlarmFor(Kind, line.Name);
        _placeThatMoved = null;
        _excuse = FindExcuse();

        // People stop a line in order to clear its jam.
        if (blockages.All is [var jam, ..])
            _alarm.Join(jam.Alarm);
        _alarm.Raise(Severity.Warning, StopWording.Stopped(_stop), _excuse);
        RecheckExcuse();
    }

    private void RecheckExcuse()
    {
        if (_excuse is null)
            return;
        _excuse = FindExcuse();
        if (_excuse is null)
            _alarm!.Raise(Severity.Warning, StopWording.Stopped(_stop!));
        else
            clock.HasCome(clock.Now + Excuses.RecheckSeconds, this);
    }

    private string? FindExcuse()
    {
        if (blockages.All.FirstOrDefault(blockage => !blockage.Alarm.IsSuppressed) is { } jam)
            return $"{Blockage.Kind}/{jam.Alarm.Subject}";
        var wasOutsideHours = _excuse == Excuses.OutsideHours;
        return _stop!
            .Segments.Select(segment => excuses.For(segment, wasOutsideHours))
            .FirstOrDefault(excuse => excuse is not null);
    }

    private void End(Instant end, Reprieve? reprieve)
    {
        _alarm!.Clear(StopWording.Over(_stop!, end, reprieve));
        _alarm = null;
        _excuse = null;
        WakeDeferred();
    }
}
