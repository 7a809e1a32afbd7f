using EdgeMonitor.Core.Events;
using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Conveyor.Timing;

namespace EdgeMonitor.Detection.Conveyor.Items;

internal enum Bound
{
    Items,
    Segments,
}

/// <summary>Counts what a conveyor's bounds refuse, and says so once an hour.</summary>
internal sealed class CapacityNotes(Line line, PlantClock clock)
{
    private const string Kind = "capacity";
    private const double QuietSeconds = 3600;

    private double _quietUntil = double.NegativeInfinity;
    private long _refused;

    public void Count(Bound bound, string location)
    {
        _refused++;
        if (clock.Now < _quietUntil)
            return;
        line.Sink.Note(Kind, line.Name, Severity.Warning, CapacityWording.Of(line.Name, bound, location, _refused));
        _quietUntil = clock.Now + QuietSeconds;
    }
}
