using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Spooling;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Detection.ColdChain.Limits;
using EdgeMonitor.Detection.ColdChain.Rules;

namespace EdgeMonitor.Reports.Trips;

/// <summary>A reading in °C, or the place of one that was skipped.</summary>
internal readonly record struct Point(long UnixMilliseconds, double Value)
{
    public bool IsSkipped => double.IsNaN(Value);

    public static Point Skipped(long unixMilliseconds) => new(unixMilliseconds, double.NaN);
}

/// <summary>A stretch of time, in Unix milliseconds.</summary>
internal readonly record struct Spell(long Start, long End)
{
    public long Milliseconds => End - Start;

    public double Seconds => Milliseconds / 1000.0;
}

/// <summary>An unbroken run of readings beyond a limit, however short.</summary>
internal readonly record struct Excursion(Spell Spell, Side Side, double Peak)
{
    public string SideWord => Side == Side.High ? "above" : "below";

    public Excursion ExtendedTo(long end, double value)
    {
        var peak = Side == Side.High ? Math.Max(Peak, value) : Math.Min(Peak, value);
        return new(new(Spell.Start, end), Side, peak);
    }
}

/// <summary>
/// One sensor's figures for a report. A reading stands for the time until the next, unless that is a gap: longer than
/// four usual intervals, two minutes and the rule's <c>silent_after</c>. The time of a skipped reading is a gap too. A
/// gap counts as neither in nor out of range, and is left out of the means.
/// </summary>
internal sealed class SensorRecord
{
    private const double ShortestGapSeconds = 120;

    /// <summary>A wait of more usual intervals than this has room for a reading that was skipped.</summary>
    private const double IntervalsWithRoom = 1.5;

    private readonly double _longestWaitSeconds;
    private readonly Queue<Spell> _skippedRows;
    private readonly MeanKineticTemperature _kinetic;
    private double _sum;
    private double _weightedSum;
    private int _applying;

    /// <param name="rules">In order of time, covering the period.</param>
    public SensorRecord(
        string name,
        IReadOnlyList<AppliedRule> rules,
        PointSeries points,
        IReadOnlyList<MonitorEvent> events,
        Spell period,
        SkippedRows skippedRows,
        Scratch scratch
    )
    {
        Name = name;
        Rules = rules;
        Points = points;
        Events = events;
        Period = period;
        Gaps = new(scratch);
        Excursions = new(scratch);
        Limits = [.. rules.SelectMany(rule => rule.AirLimits).Distinct()];
        IntervalSeconds = Pauses.UsualSeconds(points);
        var shortestGap = Math.Max(ShortestGapSeconds, Rule.Silence.FixedSeconds ?? 0);
        _longestWaitSeconds = Pauses.LongestAllowedSeconds(points, IntervalSeconds, shortestGap, period.End);
        _skippedRows = skippedRows.InOrder();
        _kinetic = new(TimeSpan.FromSeconds((2 * Period.Seconds) + 1));
        TakeAll();

        Mean = _sum / points.Readings;
        if (CoveredSeconds > 0)
            Mean = _weightedSum / CoveredSeconds;
        if (!Rule.Unit.IsPlain)
            MeanKinetic = _kinetic.Celsius;
    }

    public string Name { get; }

    public IReadOnlyList<AppliedRule> Rules { get; }

    /// <summary>The last to apply, which gives the unit.</summary>
    public SensorRule Rule => Rules[^1].Rule;

    public PointSeries Points { get; }

    /// <summary>The readings that were unreadable or implausible.</summary>
    public int SkippedReadings { get; private set; }

    public Spell Period { get; }

    public IReadOnlyList<MonitorEvent> Events { get; }

    /// <summary>Every limit on the air that applied at some time.</summary>
    public IReadOnlyList<Limit> Limits { get; }

    public double IntervalSeconds { get; }

    public double CoveredSeconds { get; private set; }

    /// <summary>The part of the covered time in which there was no limit.</summary>
    public double UnjudgedSeconds { get; private set; }

    public double Mean { get; }

    public double? MeanKinetic { get; }

    public SpooledList<Spell> Gaps { get; }

    public SpooledList<Excursion> Excursions { get; }

    public Point Min { get; private set; } = new(0, double.PositiveInfinity);

    public Point Max { get; private set; } = new(0, double.NegativeInfinity);

    public double GapSeconds => Gaps.Sum(gap => gap.Seconds);

    /// <summary>Rounding can leave the difference a hair below zero.</summary>
    public double InRangeSeconds =>
        Math.Max(0, CoveredSeconds - UnjudgedSeconds - SecondsBeyond(Side.High) - SecondsBeyond(Side.Low));

    public IEnumerable<MonitorEvent> Defrosts =>
        Events.Where(happened => happened is { Kind: Kinds.Defrost, Phase: Phase.Noted } && !IsAction(happened));

    public IEnumerable<MonitorEvent> Actions => Events.Where(IsAction);

    /// <summary>
    /// The event at which each alarm called, or would have but for its shelving, and the one that ended it. An alarm
    /// that is only on record is left out; its time beyond the limit is among the excursions.
    /// </summary>
    public IEnumerable<MonitorEvent> Alarms
    {
        get
        {
            CallFilter filter = new();
            foreach (var happened in Events)
            {
                var endsCall = happened.Phase == Phase.Cleared && filter.HasCalled(happened);
                var unshelved = happened;
                if (happened.Facts["shelved_severity"] is not null)
                    unshelved = happened with { Severity = Severity.Warning };
                if (filter.IsCall(unshelved) || endsCall)
                    yield return happened;
            }
        }
    }

    public double SecondsBeyond(Side side) =>
        Excursions.Where(excursion => excursion.Side == side).Sum(excursion => excursion.Spell.Seconds);

    private static bool IsAction(MonitorEvent happened) => happened.Facts["action"] is not null;

    private void TakeAll()
    {
        Spell lead = new(Period.Start, Points.Spell.Start);
        if (lead.Seconds > _longestWaitSeconds)
            Gaps.Add(lead);
        Point? standing = null;
        var followsSkipped = false;
        foreach (var piece in Points.InOrder())
        {
            foreach (var point in piece.AsSpan())
            {
                if (point.IsSkipped)
                    SkippedReadings++;

                // Of a reading and a skipped copy at the same moment, the reading stands.
                if (point.IsSkipped && point.UnixMilliseconds == standing?.UnixMilliseconds)
                    continue;
                if (standing is { } previous)
                    Take(previous, point.UnixMilliseconds, followsSkipped);
                followsSkipped = standing is { IsSkipped: true };
                standing = point;
            }
        }

        Take(standing!.Value, Period.End, followsSkipped);
    }

    private void Take(Point point, long next, bool followsSkipped)
    {
        Spell wait = new(point.UnixMilliseconds, next);
        if (point.IsSkipped)
        {
            if (followsSkipped && Gaps.Latest is { } last && last.End == wait.Start)
                Gaps.ReplaceLatest(last with { End = next });
            else if (next > wait.Start)
                Gaps.Add(wait);
            return;
        }

        var stands = wait with { End = StandsUntil(wait) };
        if (stands.End < next)
            Gaps.Add(new(stands.End, next));
        if (point.Value < Min.Value)
            Min = point;
        if (point.Value > Max.Value)
            Max = point;
        var seconds = stands.Seconds;
        CoveredSeconds += seconds;
        _sum += point.Value;
        _weightedSum += point.Value * seconds;
        _kinetic.Add(point.Value, seconds);
        JudgeByEachRule(point.Value, stands);
    }

    private long StandsUntil(Spell wait)
    {
        if (wait.Seconds > _longestWaitSeconds)
            return wait.Start;
        if (_skippedRows.Count == 0 || wait.Seconds <= IntervalsWithRoom * IntervalSeconds)
            return wait.End;
        while (_skippedRows.TryPeek(out var passed) && passed.End <= wait.Start)
            _skippedRows.Dequeue();
        if (_skippedRows.TryPeek(out var skipped) && skipped.Start < wait.End)
            return wait.Start + (long)(IntervalSeconds * 1000);
        return wait.End;
    }

    /// <summary>A reading that stands across a change is judged by each rule for its part.</summary>
    private void JudgeByEachRule(double value, Spell stands)
    {
        var time = stands.Start;
        for (; _applying < Rules.Count - 1 && Rules[_applying].Spell.End <= stands.End; _applying++)
        {
            var change = Rules[_applying].Spell.End;
            if (change > stands.Start)
                Judge(value, stands with { End = change }, Rules[_applying]);
            stands = stands with { Start = Math.Max(stands.Start, change) };
        }

        var isSuperseded = stands.Start > time && stands.Seconds == 0;
        if (!isSuperseded)
            Judge(value, stands, Rules[_applying]);
    }

    private void Judge(double value, Spell stands, AppliedRule rule)
    {
        var limits = rule.AirLimits;
        if (limits.Length == 0)
            UnjudgedSeconds += stands.Seconds;
        foreach (var limit in limits)
        {
            if (!limit.IsBrokenBy(value))
                continue;
            Extend(limit.Side, stands, value);
            return;
        }
    }

    private void Extend(Side side, Spell stands, double value)
    {
        if (Excursions.Latest is { } last && last.Side == side && last.Spell.End == stands.Start)
            Excursions.ReplaceLatest(last.ExtendedTo(stands.End, value));
        else
            Excursions.Add(new(stands, side, value));
    }
}
