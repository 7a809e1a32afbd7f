using EdgeMonitor.Core.Signals;
using EdgeMonitor.Detection.Learning;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.Density;

/// <summary>One period's reference set and thresholds: for each signal alone, and last for all together.</summary>
internal sealed class PeriodModel(int width) : IPersistent
{
    // In a signal's own units, of which its noise is about one.
    private const double MinReach = 1;
    private const double MinJointReach = 0.25;
    private const double MinDeviation = 0.02;
    private const double OrdinaryShare = 0.95;

    private readonly LocalOutlierFactor[] _views =
    [
        .. Enumerable.Range(0, width).Select(_ => new LocalOutlierFactor(1, MinReach)),
        new(width, MinJointReach),
    ];
    private readonly double[] _thresholds = new double[width + 1];
    private readonly double[] _units = new double[width];
    private readonly double[] _point = new double[width];

    /// <summary>
    /// The factor and threshold of the view that decided the latest verdict, and whether that was the joint one.
    /// </summary>
    public (double Factor, double Threshold, bool IsJoint) Latest { get; private set; }

    public void Learn(
        List<(DateTime Time, double[] Values)> samples,
        SignalScale[] scales,
        LofOptions options,
        CancellationToken stop
    )
    {
        var times = samples.Select(sample => sample.Time).ToArray();
        var columns = scales.Select((_, signal) => samples.Select(sample => sample.Values[signal]).ToArray()).ToArray();

        // A signal that drifted while it was learned has shown only part of its range, so its distances count for less.
        for (var signal = 0; signal < width; signal++)
        {
            _units[signal] =
                Math.Max(MinDeviation, SignalScale.Moments(columns[signal]).Deviation)
                * (1 + scales[signal].Wander)
                / (1 - scales[signal].Wander);
        }
        var points = samples.ConvertAll(sample => sample.Values.Zip(_units, (value, unit) => value / unit).ToArray());

        // Drawn at random, since even steps could fall in with a cycle.
        var drawn = Enumerable.Range(0, points.Count).ToArray();
        new Random(1).Shuffle(drawn);
        int[] reference = [.. drawn.Take(options.Reference).Order()];
        for (var view = 0; view <= width; view++)
        {
            var part = PartOf(view);
            _views[view].Fit([.. reference.SelectMany(sample => points[sample][part])], options.Neighbours, stop);
            var factors = new double[points.Count];
            for (var sample = 0; sample < factors.Length; sample++)
            {
                stop.ThrowIfCancellationRequested();
                factors[sample] = _views[view]
                    .Factor(points[sample].AsSpan(part), Array.BinarySearch(reference, sample));
            }

            var ordinary = factors.Order().ElementAt((int)(OrdinaryShare * factors.Length));
            var start = options.Margin * Math.Max(1, ordinary);
            _thresholds[view] = start;
            if (options.TunesBySax)
                _thresholds[view] = columns[part].Max(column => Sax.Tune(start, times, column, factors));
        }
    }

    public Judgement Judge(ReadOnlySpan<double> sample)
    {
        for (var signal = 0; signal < width; signal++)
            _point[signal] = sample[signal] / _units[signal];
        var worst = width;
        var score = 0.0;
        int? oddAlone = null;
        for (var view = 0; view <= width; view++)
        {
            if (view < width && double.IsNaN(_point[view]))
                continue;
            var factor = _views[view].Factor(_point.AsSpan(PartOf(view)));
            if (factor / _thresholds[view] > score)
            {
                worst = view;
                score = factor / _thresholds[view];
                Latest = (factor, _thresholds[view], view == width);
            }
            if (view < width && score > 1)
                oddAlone = worst;
        }

        // A signal that leaves its range pulls its neighbours along, which makes one that moves with it look further
        // off.
        var blamed = worst;
        if (worst == width)
            blamed = oddAlone ?? FurthestFromNeighbours();
        return new(new(score, score > 1), blamed, _views[width].NeighbourMean(blamed) * _units[blamed]);
    }

    public void Persist(StateArchive state)
    {
        state.Require(1, 2, 3);
        state.Values(1, _thresholds);
        state.Values(2, _units);
        state.Parts(3, _views.AsSpan());
    }

    private Range PartOf(int view) => view < width ? view..(view + 1) : ..;

    private int FurthestFromNeighbours()
    {
        var furthest = (Signal: 0, Distance: -1.0);
        for (var signal = 0; signal < width; signal++)
        {
            if (
                Math.Abs(_point[signal] - _views[width].NeighbourMean(signal)) is var distance
                && distance > furthest.Distance
            )
            {
                furthest = (signal, distance);
            }
        }

        return furthest.Signal;
    }
}
