using EdgeMonitor.Detection.Events;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.Conveyor;

internal sealed class ConveyorMonitor(ConveyorOptions options, EventBoard board) : IDetector
{
    public ConveyorOptions Options => options;

    public EventBoard Board => board;

    public Instant NextDeadline => Instant.Never;

    public IEnumerable<(string Key, IPersistent Part)> Parts => [];

    public void Start(Instant now)
    {
    }

    public bool Observe(in Signal signal) => false;

    public void Advance(Instant now)
    {
    }

    public IPersistent? PartFor(string key) => null;

    public bool Adopt(Alarm alarm) => false;
}
