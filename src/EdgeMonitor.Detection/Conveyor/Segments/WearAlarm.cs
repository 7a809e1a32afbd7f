using EdgeMonitor.Core.Events;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.Conveyor.Segments;

/// <summary>
/// One warning for a conveyor whose transit times creep up, since a slipping belt slows all its segments.
/// </summary>
internal sealed class WearAlarm(string conveyor, EventSink sink)
{
    public const string Kind = "wear";

    // The alarm is updated each time that the creep has doubled.
    private const double GrowthWorthAnUpdate = 2;

    private readonly HashSet<Segment> _worn = [];
    private Alarm? _alarm;
    private double _reportedPercent;

    public void Adopt(Alarm alarm, IEnumerable<Segment> segments)
    {
        _alarm = alarm;
        _worn.UnionWith(segments.Where(segment => segment.Window.IsWorn));
        _reportedPercent = _worn.Select(segment => segment.Window.CreepPercent).DefaultIfEmpty().Max();
    }

    public void Review(Segment segment)
    {
        if (segment.Window.IsWorn && !segment.IsAccumulation && !segment.IsPairedLoosely)
        {
            if (_worn.Add(segment) || segment.Window.CreepPercent > GrowthWorthAnUpdate * _reportedPercent)
                Raise(segment);
        }
        else if (_alarm is not null)
        {
            _worn.Remove(segment);
            if (_worn.Count > 0)
                return;
            _alarm.Clear(WearWording.Over(conveyor, _alarm.Subject));
            sink.Release(_alarm);
            _alarm = null;
        }
    }

    private void Raise(Segment segment)
    {
        if (_alarm is null)
        {
            _alarm = segment.Line.AlarmFor(Kind, segment.Name);
            _reportedPercent = 0;
        }

        _reportedPercent = Math.Max(_reportedPercent, segment.Window.CreepPercent);
        _alarm.Raise(Severity.Warning, WearWording.Slowed(conveyor, segment, _worn));
    }
}
