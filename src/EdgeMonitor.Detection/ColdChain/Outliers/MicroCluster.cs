using System.Runtime.CompilerServices;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.ColdChain.Outliers;

/// <summary>
/// A summary of readings that lie together: Welford's weight, mean and squared deviations, and their extent.
/// </summary>
internal struct MicroCluster(double value, int probation) : IPersistent
{
    private double _squaredDeviations;

    public double Weight { get; private set; } = 1;

    public double Mean { get; private set; } = value;

    public double Low { get; private set; } = value;

    public double High { get; private set; } = value;

    /// <summary>The readings that an outlying cluster still needs before it counts as normal.</summary>
    public int Probation { get; set; } = probation;

    /// <summary>The readings since this cluster last took one, counted in whole rounds of fading.</summary>
    public int IdleReadings { get; set; }

    public readonly bool IsOutlying => Probation > 0;

    public readonly double Deviation => Math.Sqrt(_squaredDeviations / Weight);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double DistanceTo(double value)
    {
        if (value > High)
            return value - High;
        if (value < Low)
            return Low - value;
        return 0;
    }

    /// <summary>
    /// The paper's cohesion test, and a gate on the point itself, which a heavy cluster would otherwise swallow.
    /// </summary>
    public readonly bool Admits(double value, double cohesion)
    {
        var joined = this;
        joined.Add(value);
        return Math.Abs(value - Mean) <= 3 * cohesion && joined.Deviation < cohesion;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value)
    {
        var difference = value - Mean;
        Weight++;
        Mean += difference / Weight;
        _squaredDeviations += difference * (value - Mean);
        if (value < Low)
            Low = value;
        if (value > High)
            High = value;
        Probation = Math.Max(0, Probation - 1);
        IdleReadings = 0;
    }

    public void Merge(in MicroCluster other)
    {
        var weight = Weight + other.Weight;
        var difference = other.Mean - Mean;
        _squaredDeviations += other._squaredDeviations + (difference * difference * Weight * other.Weight / weight);
        Mean += difference * other.Weight / weight;
        Weight = weight;
        Low = Math.Min(Low, other.Low);
        High = Math.Max(High, other.High);
        Probation = Math.Min(Probation, other.Probation);
        IdleReadings = Math.Min(IdleReadings, other.IdleReadings);
    }

    public void Confine(double low, double high)
    {
        Low = Math.Clamp(Low, low, high);
        High = Math.Clamp(High, low, high);
        Mean = Math.Clamp(Mean, low, high);
    }

    public void Fade(double weightLost, double extentLost)
    {
        Weight *= 1 - weightLost;
        _squaredDeviations *= 1 - weightLost;
        Low += (Mean - Low) * extentLost;
        High -= (High - Mean) * extentLost;
    }

    public void Persist(StateArchive state)
    {
        _squaredDeviations = state.Value(1, _squaredDeviations);
        Weight = state.Value(2, Weight);
        Mean = state.Value(3, Mean);
        Low = state.Value(4, Low);
        High = state.Value(5, High);
        Probation = state.Value(6, Probation);
        IdleReadings = state.Value(7, IdleReadings);
    }
}
