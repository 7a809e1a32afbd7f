using EdgeMonitor.Detection.Events;
using EdgeMonitor.Detection.Learning;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.Forecast;

/// <summary>
/// Weighs the forecast error and the context rules into a verdict. The equations' numbers are the paper's.
/// </summary>
internal sealed class Decision(DecisionOptions options) : IPersistent
{
    private readonly double _totalWeight = options.ErrorWeight + options.Contexts.Sum(rule => rule.Weight);

    // The newest first.
    private readonly (bool Counts, double Change)[] _recent = new (bool, double)[DecisionOptions.MaxWindow];
    private readonly List<int> _holding = [];

    /// <summary>Equation 12, for the latest sample.</summary>
    public double WeightedScore { get; private set; }

    /// <summary>The signals whose context rules held for the latest sample.</summary>
    public IEnumerable<int> Holding => _holding.Distinct();

    /// <param name="byError">What the forecast alone makes of the sample.</param>
    public Judgement Decide(Judgement byError, ReadOnlySpan<double> sample, SignalScale[] scales)
    {
        var strongest = byError;
        var weight = 0.0;
        if (options.ErrorWeight <= 0)
            strongest = byError with { Strangeness = default };
        if (byError.Strangeness.IsOutlier)
            weight += options.ErrorWeight;
        _holding.Clear();
        for (var index = 0; index < options.Contexts.Count; index++)
        {
            // Equations 5 to 7, with the thresholds of 10 and 11.
            var rule = options.Contexts[index];
            var own = scales[rule.Signal];
            var against = scales[rule.Against];
            var score = against.Standardise(own.Mean + (sample[rule.Signal] * own.Deviation));
            var strength =
                rule.Side switch
                {
                    ContextSide.Above => score,
                    ContextSide.Below => -score,
                    _ => Math.Abs(score),
                } / rule.Z;
            if (strength > strongest.Strangeness.Score)
                strongest = new(new(strength, strength > 1), rule.Signal, own.Standardise(against.Mean));
            if (strength > 1)
            {
                weight += rule.Weight;
                _holding.Add(rule.Signal);
            }
        }

        // The vote decides, and the score is kept on the same side of 1.
        var strongestScore = strongest.Strangeness.Score;
        if (Vote(weight / _totalWeight))
            return strongest with { Strangeness = new(Math.Max(1, strongestScore), IsOutlier: true) };
        return strongest with { Strangeness = new(Math.Min(1, strongestScore), IsOutlier: false) };
    }

    public void Persist(StateArchive state)
    {
        WeightedScore = state.Value(1, WeightedScore);
        state.Each(2, _recent.Length, PersistSample);

        void PersistSample(StateArchive entry, int index)
        {
            ref var sample = ref _recent[index];
            sample.Counts = entry.Value(1, sample.Counts);
            sample.Change = entry.Value(2, sample.Change);
        }
    }

    private bool Vote(double score)
    {
        // Equation 13.
        var change = score > 0 ? Math.Abs(score - WeightedScore) / score : 0;
        var window = _recent.AsSpan(0, options.Window);
        var usualChange = 0.0;
        var votes = 0;
        foreach (var earlier in window)
            usualChange += earlier.Change / window.Length;
        window[..^1].CopyTo(window[1..]);
        window[0] = (score > options.MinScore && (!options.NeedsChange || change > usualChange), change);
        WeightedScore = score;
        foreach (var sample in window)
        {
            if (sample.Counts)
                votes++;
        }
        return 2 * votes > window.Length;
    }
}
