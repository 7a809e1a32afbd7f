using EdgeMonitor.Detection.Conveyor.Scoring;
using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Statistics;

namespace EdgeMonitor.Detection.Conveyor.Items;

/// <summary>
/// Follows outliers in a row on one side of a route's baseline, and learns them if they prove a new speed.
/// </summary>
internal sealed class SpeedChange(Segment segment)
{
    private const int PassagesOfANewSpeed = 32;

    // A belt at a new speed is about as steady as before, and not many times slower. Anything else needs a whole
    // baseline's worth of passages.
    private const double SteadyMads = 3;
    private const double MostSlowdown = 2.5;

    private RollingMedian? _run;
    private int _count;
    private bool _isSlow;
    private double _firstEnd;

    public bool IsSlowing => _isSlow && _count > 1;

    /// <summary>Returns whether the segment has a new baseline.</summary>
    public bool Follow(double start, double seconds, PassageClass passageClass)
    {
        if (passageClass == PassageClass.Normal)
        {
            _count = 0;
            return false;
        }

        var isSlow = passageClass != PassageClass.Fast;
        if (_count == 0 || _isSlow != isSlow)
        {
            _count = 0;
            _isSlow = isSlow;
            _firstEnd = start + seconds;
        }

        _count++;
        (_run ??= new(PassagesOfANewSpeed)).Add(seconds);
        if (isSlow && (segment.IsAccumulation || segment.Flow == Flow.Queueing))
            return false;
        if (_count > 1 && !segment.IsHeldUp)
            segment.Drive.NoteOffTime(segment, segment.Baseline.MedianSeconds);

        // A stop delays all the items in the segment alike, so only those that entered after it can show a new speed.
        if (start < _firstEnd)
            _count = Math.Min(_count, 2);
        if (_count < PassagesNeeded(_run))
            return false;
        segment.Relearn(_run.Sorted);
        _count = 0;
        return true;
    }

    private int PassagesNeeded(RollingMedian run)
    {
        var slowdown = run.Median / segment.Baseline.MedianSeconds;
        var isSteady = run.Mad <= SteadyMads * segment.Baseline.MadSeconds * Math.Max(1, slowdown);
        if (isSteady && slowdown < MostSlowdown)
            return PassagesOfANewSpeed;
        return TransitWindow.Capacity;
    }
}
