using EdgeMonitor.Detection.Events;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.ColdChain;

internal sealed class TemperatureMonitor(TemperatureOptions options, EventBoard board) : IDetector
{
    public TemperatureOptions Options => options;

    public EventBoard Board => board;

    /// <summary>The verdict on the latest reading.</summary>
    public Strangeness Latest { get; private set; }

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
