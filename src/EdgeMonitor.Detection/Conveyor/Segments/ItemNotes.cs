using EdgeMonitor.Core.Events;
using EdgeMonitor.Detection.Conveyor.Items;
using EdgeMonitor.Detection.Conveyor.Scoring;

namespace EdgeMonitor.Detection.Conveyor.Segments;

/// <summary>Items in a row that were not normal, of which the first is described.</summary>
/// <param name="Seconds">Null for an item that never arrived.</param>
internal record struct OddItems(double Start, double? Seconds, string? Item, PassageClass Class, int Count = 1);

/// <summary>
/// Observations on a segment's odd items that no alarm covers. One a minute at most; each counts those left out before
/// it.
/// </summary>
internal sealed class ItemNotes(Segment segment)
{
    private const double QuietSeconds = 60;

    // The next passage tells whether a slow one was isolated or blocking.
    private OddItems? _slow;
    private double _quietUntil = double.NegativeInfinity;
    private int _leftOut;

    private bool IsOddnessExpected => segment.IsAccumulation || segment.IsProvisional || segment.Drive.IsUnsettled;

    public void Pass(double start, double seconds, PassageClass passageClass, string? item)
    {
        if (segment.IsHeldUp || IsOddnessExpected)
        {
            Forget();
            return;
        }

        if (passageClass == PassageClass.Stuck && _slow is { } queue)
        {
            _slow = queue with { Class = PassageClass.Blocking, Count = queue.Count + 1 };
            return;
        }

        if (_slow is { } ended)
            Note(ended);
        Forget();
        if (passageClass == PassageClass.Isolated)
            _slow = new(start, seconds, item, passageClass);
        if (passageClass == PassageClass.Fast)
            Note(new(start, seconds, item, passageClass));
    }

    public void Lost(double start)
    {
        if (!IsOddnessExpected)
            Note(new(start, Seconds: null, Item: null, PassageClass.Isolated));
    }

    public void Forget() => _slow = null;

    private void Note(OddItems odd)
    {
        if (segment.Drive.Now < _quietUntil)
        {
            _leftOut++;
            return;
        }

        var notice = SegmentWording.Odd(segment, odd, _leftOut);
        segment.Line.Sink.Note(SegmentWording.ItemKind, segment.Name, Severity.Info, notice);
        _quietUntil = segment.Drive.Now + QuietSeconds;
        _leftOut = 0;
    }
}
