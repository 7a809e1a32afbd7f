using System.Runtime.CompilerServices;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Detection.State;
using EdgeMonitor.Detection.Statistics;

namespace EdgeMonitor.Detection.ColdChain.Outliers;

/// <summary>What about a reading is strangest.</summary>
internal enum Aspect
{
    Value,
    RecentMean,
    TimeOfDay,
}

/// <summary>
/// One sensor's streaming outlier score; 1 or more is an outlier. A reading is strange if it lies far from the normal
/// micro-clusters, or if it, the recent mean or the difference from the hour's usual value has gone where it never was.
/// </summary>
/// <param name="resolution">The least difference that matters: none for plain numbers.</param>
internal sealed class OutlierScorer(double resolution) : IPersistent
{
    public const int WarmUpReadings = 20;

    private const int MeanReadings = 24;
    private const int SettledMeanReadings = 4 * MeanReadings;
    private const int NoiseReadings = 200;
    private const int SpreadReadings = 1000;
    private const int FadeReadings = 64;
    private const double CohesionPerNoise = 2;
    private const double FarCohesions = 3;
    private const double NovelDeviations = 0.35;
    private const double CautionReadings = 150;

    // Squares of larger numbers could overflow.
    private const double Largest = 1e100;

    private readonly MicroClusters _clusters = new();
    private FadingMoments _spread;
    private KnownRange _recentMeans;
    private KnownRange _hourlyDifferences;
    private DailyRhythm _rhythm;
    private Habituation _habituation;
    private double _previous;
    private double _noise;
    private double _recentMean;
    private double _secondsSinceFade;
    private long _readings;
    private long _rhythmReadings;

    public (double Low, double High)? NormalRange
    {
        get
        {
            if (_readings >= WarmUpReadings)
                return _clusters.NormalRange;
            return null;
        }
    }

    /// <summary>The paper's cohesion factor c, learned from the usual step between readings.</summary>
    public double Cohesion => Math.Max(CohesionPerNoise * _noise, resolution / 8);

    /// <summary>A reading this far from the normal clusters is an outlier.</summary>
    public double FarDistance => FarCohesions * Cohesion;

    public double Mean => _spread.Mean;

    public double RecentMean => _recentMean;

    /// <summary>Why the latest outlier was one.</summary>
    public OutlierReason Reason { get; private set; }

    /// <summary>The steady step per reading that would have brought the value this far from the recent mean.</summary>
    public double RecentStep(double value) => (value - _recentMean) / MeanReadings;

    public double Score(in Sample sample)
    {
        var value = Math.Clamp(sample.Value, -Largest, Largest);
        var share = ShareOf(++_readings);
        var usualForHour = _rhythm.Add(sample.Time, value);
        _recentMean += (value - _recentMean) * Math.Max(share, 1.0 / MeanReadings);

        var isPruned = _clusters.TryPrune(value);
        var meanExcess = MeanExcess();
        var hourExcess = HourExcess(value - usualForHour);
        var isOrdinary = _readings <= WarmUpReadings || (isPruned && meanExcess == 0 && hourExcess == 0);
        var novelty = 0.0;
        var farness = 0.0;
        if (!isOrdinary)
            (novelty, farness) = Judge(value, meanExcess, hourExcess, usualForHour);

        if (!isPruned)
            _clusters.Add(value, Cohesion, isOutlier: farness >= 1, isLearning: _readings <= NoiseReadings);
        Learn(value, usualForHour, share, sample.ElapsedSeconds);
        return _habituation.Score(novelty, farness);
    }

    /// <summary>
    /// The score of a value that must not be learned, such as a late reading or a probe's error code.
    /// </summary>
    public double ScoreAside(double value)
    {
        if (_readings <= WarmUpReadings)
            return 0;
        var distance = _clusters.DistanceTo(Math.Clamp(value, -Largest, Largest));
        return default(Habituation).Score(NoveltyOf(distance.ToAny, _spread.Deviation), FarnessOf(distance));
    }

    public void Confine(double low, double high) => _clusters.Confine(low, high);

    public void Persist(StateArchive state)
    {
        state.Part(1, _clusters);
        state.Part(2, ref _spread);
        state.Part(3, ref _recentMeans);
        state.Part(4, ref _hourlyDifferences);
        state.Part(5, ref _rhythm);
        state.Part(6, ref _habituation);
        _previous = state.Value(7, _previous);
        _noise = state.Value(8, _noise);
        _recentMean = state.Value(9, _recentMean);
        _secondsSinceFade = state.Value(10, _secondsSinceFade);
        _readings = state.Value(11, _readings);
        _rhythmReadings = state.Value(12, _rhythmReadings);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double ShareOf(long count) => 1.0 / Math.Min(count, SpreadReadings);

    private double MeanExcess()
    {
        if (_readings <= SettledMeanReadings)
            return 0;
        return _recentMeans.Excess(_recentMean);
    }

    private double HourExcess(double difference)
    {
        if (_rhythm.DaysKnown < 2)
            return 0;
        return _hourlyDifferences.Excess(difference);
    }

    private (double Novelty, double Farness) Judge(
        double value,
        double meanExcess,
        double hourExcess,
        double usualForHour
    )
    {
        var distance = _clusters.DistanceTo(value);
        var ofValue = NoveltyOf(distance.ToAny, _spread.Deviation);
        var ofMean = NoveltyOf(meanExcess, _recentMeans.Deviation);
        var ofHour = NoveltyOf(hourExcess, _hourlyDifferences.Deviation);
        var farness = FarnessOf(distance);
        var novelty = ofValue + ofMean + ofHour;
        if (Math.Max(novelty, farness) < 1)
            return (novelty, farness);

        var (low, high) = _clusters.NormalRange;
        if (farness >= 1 || 2 * ofValue >= Math.Max(ofMean, ofHour))
            Reason = new(Aspect.Value, value - _spread.Mean, low, high, _spread.Mean);
        else if (ofMean > ofHour)
            Reason = new(Aspect.RecentMean, meanExcess, low, high, _spread.Mean);
        else
            Reason = new(Aspect.TimeOfDay, hourExcess, low, high, usualForHour);
        return (novelty, farness);
    }

    // A young range is still growing, so leaving it says less.
    private double NoveltyOf(double excess, double deviation) =>
        InUnits(excess, (1 + (CautionReadings / _readings)) * NovelDeviations * deviation);

    private double FarnessOf(ClusterDistance distance) => InUnits(distance.ToNormal, FarDistance);

    // The last term keeps the score of a perfectly constant series finite.
    private double InUnits(double distance, double unit)
    {
        if (distance == 0)
            return 0;
        return Math.Abs(distance) / Math.Max(Math.Max(unit, resolution), Math.Abs(distance) / 1000);
    }

    private void Learn(double value, double usualForHour, double share, double seconds)
    {
        if (_readings > 1)
        {
            // One spike must not pass for noise.
            var step = Math.Abs(value - _previous);
            if (_readings > WarmUpReadings && _noise + resolution > 0)
                step = Math.Min(step, (5 * _noise) + (resolution / 2));
            _noise += (step - _noise) * Math.Max(share, 1.0 / NoiseReadings);
        }

        _previous = value;
        _spread.Add(value, share);

        // The mean moves in small steps, so its range follows slowly or a steady climb would never leave it.
        if (_readings >= MeanReadings)
        {
            _recentMeans.Add(
                _recentMean,
                ShareOf(_readings - MeanReadings + 1),
                stretch: _readings > SettledMeanReadings ? 4.0 / MeanReadings : 1
            );
        }
        if (_rhythm.DaysKnown > 0)
            _hourlyDifferences.Add(value - usualForHour, ShareOf(++_rhythmReadings), stretch: 1);

        _secondsSinceFade += seconds;
        if (_readings % FadeReadings == 0)
            Fade();
    }

    // Memory ages by a tick a reading but at most a tick a minute, so that a fast sensor remembers days too.
    private void Fade()
    {
        var ticks = Math.Min(FadeReadings, _secondsSinceFade / Seconds.Minute);
        _secondsSinceFade = 0;
        _clusters.Fade(ticks, FadeReadings);
        _recentMeans.Fade(ticks);
        _hourlyDifferences.Fade(ticks);
    }
}

/// <param name="Direction">Positive for too high, negative for too low.</param>
/// <param name="Usual">The mean, or the hour's usual value where the time of day is the reason.</param>
internal readonly record struct OutlierReason(
    Aspect Aspect,
    double Direction,
    double NormalLow,
    double NormalHigh,
    double Usual
);
