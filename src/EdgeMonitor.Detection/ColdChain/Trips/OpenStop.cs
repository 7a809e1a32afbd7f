using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.ColdChain.Trips;

/// <summary>A stop whose door is still open. Temperatures are the warmest probe's, in °C.</summary>
internal sealed class OpenStop : IPersistent
{
    public Instant Since { get; set; }

    public double? AtOpening { get; set; }

    public double? Peak { get; private set; }

    /// <summary>The first fresh fix since the door opened.</summary>
    public string? Place { get; set; }

    public void Add(double? celsius)
    {
        if (Peak is null || celsius > Peak)
            Peak = celsius;
    }

    public void Persist(StateArchive state)
    {
        Since = state.Value(1, Since);
        AtOpening = state.Optional(2, AtOpening);
        Peak = state.Optional(3, Peak);
        Place = state.Optional(4, Place);
    }
}
