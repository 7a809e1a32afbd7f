using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Statistics;

namespace EdgeMonitor.Detection.Conveyor.Eyes;

/// <summary>The transit times of pulses that a search has paired.</summary>
internal sealed class TransitFit
{
    /// <summary>The most pulses that are compared.</summary>
    public const int Capacity = 48;

    // Items that ride a steady belt scatter by less than this share of their transit.
    private const double SharpShare = 0.02;

    private readonly double[] _seconds = new double[Capacity];
    private int _count;

    /// <summary>Other delays fit as well.</summary>
    public bool IsTied { get; set; }

    /// <summary>Where pulses were paired by order, the first entry that has not come out yet.</summary>
    public long? NextEntry { get; set; }

    /// <summary>The pulses that found no partner.</summary>
    public int Unpaired { get; set; }

    public ReadOnlySpan<double> Seconds => _seconds.AsSpan(0, _count);

    public double Median => SortedSample.Median(Seconds);

    public double Mad => SortedSample.Mad(Seconds);

    public bool IsSharp => Mad < SharpShare * Median;

    public void Clear()
    {
        _count = 0;
        IsTied = false;
        NextEntry = null;
        Unpaired = 0;
    }

    public void Add(double seconds) => _seconds[_count++] = seconds;

    /// <summary>Returns whether there are enough to learn from.</summary>
    public bool Finish()
    {
        _seconds.AsSpan(0, _count).Sort();
        return _count >= Segment.PassagesToLearn && _seconds[0] > 0;
    }
}
