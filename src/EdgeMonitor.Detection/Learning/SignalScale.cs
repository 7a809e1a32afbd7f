using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.Learning;

/// <summary>What learning saw of one signal.</summary>
/// <param name="Wander">
/// The share of its variance that lies between long stretches: near 0 for noise or short cycles, near 1 for a drift.
/// </param>
internal record struct SignalScale(double Mean, double Deviation, double Wander) : IPersistent
{
    private const int Stretches = 16;
    private const int DaysOfARhythm = 3;
    private const double MaxStandardScore = 1e6;

    public static SignalScale Of(History history, int signal)
    {
        var values = history.Column(signal);
        var (mean, deviation) = Moments(values);

        // Over whole days, a daily rhythm is no drift.
        var days = history.Covered.TotalDays;
        var length = Math.Max(values.Length / Stretches, 1);
        if (days >= DaysOfARhythm)
            length = Math.Max(values.Length / Stretches, (int)Math.Round(values.Length / days));
        var wholeStretches = values.Chunk(length).Where(stretch => stretch.Length == length);
        var between = Moments([.. wholeStretches.Select(stretch => stretch.Average())]).Deviation;

        // A signal that never moved is given a thousandth of its size.
        if (deviation > 1e-9 * Math.Abs(mean))
            return new(mean, deviation, Math.Min(0.98, Math.Pow(between / deviation, 2)));
        return new(mean, mean == 0 ? 1e-3 : 1e-3 * Math.Abs(mean), 0);
    }

    public static (double Mean, double Deviation) Moments(IReadOnlyCollection<double> values)
    {
        var mean = values.Average();
        return (mean, Math.Sqrt(values.Average(value => (value - mean) * (value - mean))));
    }

    public readonly double Standardise(double value) =>
        Math.Clamp((value - Mean) / Deviation, -MaxStandardScore, MaxStandardScore);

    public void Persist(StateArchive state)
    {
        Mean = state.Value(1, Mean);
        Deviation = state.Value(2, Deviation);
        Wander = state.Value(3, Wander);
    }
}
