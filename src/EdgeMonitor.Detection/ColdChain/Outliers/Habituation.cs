using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.ColdChain.Outliers;

/// <summary>
/// Ranks a surprise above its echoes. Only a reading that is new, and well beyond whatever came just before it, scores
/// in full. Any other outlier scores from 1 to <see cref="FamiliarCeiling"/>.
/// </summary>
internal struct Habituation : IPersistent
{
    private const double FamiliarCeiling = 1.1;
    private const double FreshRatio = 2;
    private const int MemoryReadings = 24;

    private double _peak;
    private int _readingsLeft;

    /// <summary>Squeezes a score of 1 or more under the ceiling.</summary>
    public static double Familiar(double score) => FamiliarCeiling - ((FamiliarCeiling - 1) / score);

    public double Score(double novelty, double farness)
    {
        if (_readingsLeft > 0 && --_readingsLeft == 0)
            _peak = 0;
        if (novelty < 1 && farness < 1)
            return Math.Max(novelty, farness);
        if (novelty > _peak / FreshRatio)
            _readingsLeft = MemoryReadings;
        var familiar = Familiar(Math.Max(novelty, farness));
        if (novelty <= Math.Max(familiar, FreshRatio * _peak))
            return familiar;
        return _peak = novelty;
    }

    public void Persist(StateArchive state)
    {
        _peak = state.Value(1, _peak);
        _readingsLeft = state.Value(2, _readingsLeft);
    }
}
