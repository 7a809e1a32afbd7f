using System.Runtime.CompilerServices;
using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Detection.ColdChain.Causes;
using EdgeMonitor.Detection.ColdChain.Probes;
using EdgeMonitor.Detection.ColdChain.Rules;
using EdgeMonitor.Detection.Events;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.ColdChain.Outliers;

/// <summary>
/// Turns one sensor's outlier scores into events: one for each episode, and one if it ends at a new level.
/// </summary>
internal sealed class OutlierWatch(ISensor sensor) : IPersistent
{
    /// <summary>Probes are accurate to about ±0.5 K, so a smaller surprise is none.</summary>
    public const double ResolutionKelvin = 1;

    private const int QuietReadings = 10;
    private const double FurtherShareOfARamp = 0.75;

    // To a probe that is read every second, a failing freezer looks level for minutes.
    private const double LastingSeconds = 20 * Seconds.Minute;

    // A reading this many cluster radii from a level belongs to another.
    private const double LevelCohesions = 2;

    // A ramp is an outlier this far outside the settled range.
    private const double RampKelvin = 1.8;

    private readonly OutlierScorer _scorer = new(sensor.Unit.IsPlain ? 0 : ResolutionKelvin);
    private SettledRange _settled;
    private Episode _episode;

    // The time since the reading was last abnormal, while it has not been back in the normal range.
    private double _faultSeconds = double.PositiveInfinity;

    // How many of a level's readings lay further out than those before them on average. On a ramp, nearly all do.
    private int _furtherReadings;

    public (double Low, double High)? NormalRange => _settled.Range ?? _scorer.NormalRange;

    /// <param name="isExpected">
    /// A defrost accounts for the reading. It is not learned, so that a door as warm as a defrost still stands out.
    /// </param>
    /// <param name="mayLearn">False beyond a limit and under an alarm.</param>
    public Strangeness Observe(in Sample sample, bool isExpected, bool mayLearn)
    {
        FollowFault(sample, mayLearn);
        var isLearned = !isExpected && _faultSeconds > _settled.PeriodSeconds;
        var ownScore = isLearned ? _scorer.Score(sample) : _scorer.ScoreAside(sample.Value);
        var rampScore = _settled.DistanceTo(sample.Value) / Math.Max(RampKelvin, _scorer.FarDistance);
        var score = ownScore;
        if (ownScore < 1 && rampScore >= 1)
            score = Habituation.Familiar(rampScore);

        var isOutlier = score >= 1 && !isExpected;
        if (isOutlier && _episode.ReadingsLeft == 0)
            NoteOutlier(sample, score, ReasonFor(sample.Value, isScorers: isLearned && ownScore >= 1));
        if (isLearned && !sensor.Unit.IsPlain)
            Settle(sample, isFarOut: rampScore >= 1);
        if (isOutlier || _episode.ReadingsLeft > 0)
            FollowEpisode(sample, isOutlier);
        return new(score, isOutlier);
    }

    /// <summary>A reading that cannot be true is an outlier, and nothing is learned from it.</summary>
    public Strangeness ObserveFault(in Sample sample)
    {
        var score = Math.Max(1, _scorer.ScoreAside(sample.Value));
        if (_episode.ReadingsLeft == 0)
        {
            _episode = new() { IsShiftSettled = true };
            var evidence = sensor.EvidenceFor(Kinds.Outlier, Side.None) with { ProbeFault = true };
            Note(Kinds.Outlier, OutlierWording.Impossible(sensor, sample, score, evidence));
        }

        _episode.ReadingsLeft = QuietReadings;
        return new(score, IsOutlier: true);
    }

    /// <summary>
    /// Scores a reading from the past by its distance from the normal clusters, with no event and nothing learned.
    /// </summary>
    public Strangeness ScoreLate(double value)
    {
        var score = _scorer.ScoreAside(value);
        return new(score, score >= 1);
    }

    public void Persist(StateArchive state)
    {
        state.Part(1, _scorer);
        state.Part(2, ref _episode);
        state.Part(3, ref _settled);
        _faultSeconds = state.Value(4, _faultSeconds);
    }

    // The way out to a fault and the way back from it are no more normal than the fault.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void FollowFault(in Sample sample, bool mayLearn)
    {
        if (mayLearn)
        {
            _faultSeconds += sample.ElapsedSeconds;
            if (_settled.DistanceTo(sample.Value) == 0)
                _faultSeconds = double.PositiveInfinity;
            return;
        }

        if (_faultSeconds > 0 && _settled.Range is var (low, high))
        {
            _scorer.Confine(low, high);
            _settled.DropCandidate();
        }

        _faultSeconds = 0;
    }

    private void Settle(in Sample sample, bool isFarOut)
    {
        if (_settled.Add(sample.ElapsedSeconds) && _scorer.NormalRange is { } present)
            _settled.Renew(present, isFarOut, _scorer.Cohesion);
    }

    private OutlierReason ReasonFor(double value, bool isScorers)
    {
        var reason = _scorer.Reason;
        if (!isScorers)
            reason = new(Aspect.Value, value - _scorer.Mean, 0, 0, _scorer.Mean);
        else if (_settled.DistanceTo(value) == 0)
            return reason;
        var (low, high) = NormalRange!.Value;
        return reason with { NormalLow = low, NormalHigh = high };
    }

    private void NoteOutlier(in Sample sample, double score, OutlierReason reason)
    {
        var side = Sides.Of(reason.Direction);
        _episode = new()
        {
            Side = side,
            Furthest = sample.Value,
            LevelBefore = reason.Usual,
            IsShiftSettled = reason.Aspect != Aspect.Value,
        };
        var evidence = sensor.EvidenceFor(Kinds.Outlier, side) with { Change = Math.Abs(sample.Value - reason.Usual) };

        // The hour's trend has not yet seen what makes this reading an outlier.
        if (reason.Aspect == Aspect.Value && sample.ElapsedSeconds > 0)
        {
            evidence = evidence with
            {
                RatePerHour = (int)side * _scorer.RecentStep(sample.Value) / sample.ElapsedSeconds * Seconds.Hour,
            };
        }

        Outlier outlier = new(sample, score, reason, _scorer.RecentMean);
        Note(Kinds.Outlier, OutlierWording.Unusual(sensor, outlier, evidence));
    }

    private void FollowEpisode(in Sample sample, bool isOutlier)
    {
        // A ramp is learned as it goes, and would otherwise be noted anew every few degrees.
        var goesFurther = (int)_episode.Side * (sample.Value - _episode.Furthest) > _scorer.Cohesion;
        if (goesFurther)
            _episode.Furthest = sample.Value;
        if (isOutlier || goesFurther)
            _episode.ReadingsLeft = QuietReadings;
        else
            _episode.ReadingsLeft--;
        if (!_episode.IsShiftSettled)
            FollowLevel(sample, isOutlier);
    }

    private void FollowLevel(in Sample sample, bool isOutlier)
    {
        if (_episode.LevelReadings == 0 || Math.Abs(sample.Value - _episode.Level) > LevelCohesions * _scorer.Cohesion)
        {
            StartLevel(sample, counts: isOutlier);
            return;
        }

        if ((int)_episode.Side * (sample.Value - _episode.Level) > 0)
            _furtherReadings++;
        _episode.LevelReadings++;
        _episode.Level += (sample.Value - _episode.Level) / _episode.LevelReadings;
        var isTooSoon = !sensor.Unit.IsPlain && sample.Time.SecondsSince(_episode.LevelSince) < LastingSeconds;
        if (_episode.LevelReadings < MicroClusters.LastingReadings || isTooSoon)
            return;
        if (_furtherReadings < FurtherShareOfARamp * _episode.LevelReadings)
            NoteShift();
        else
            StartLevel(sample, counts: true);
    }

    private void StartLevel(in Sample sample, bool counts)
    {
        _episode.Level = sample.Value;
        _episode.LevelSince = sample.Time;
        _episode.LevelReadings = Convert.ToInt32(counts);
        _furtherReadings = 0;
    }

    private void NoteShift()
    {
        _episode.IsShiftSettled = true;
        var level = _episode.Level;
        var before = _episode.LevelBefore;

        // Beyond a limit it is an excursion, and calling it a new level would play that down.
        if (
            sensor.Rule.Limits.Any(limit =>
                limit is { Measure: Rules.Measure.Air, Severity: > Severity.Info } && limit.IsBrokenBy(level)
            )
        )
        {
            return;
        }
        _settled.Include(level);
        var side = Sides.Of(level - before);
        var evidence = sensor.EvidenceFor(Kinds.Shift, side) with { Change = Math.Abs(level - before) };
        Note(Kinds.Shift, OutlierWording.Shifted(sensor, new(level, before, _episode.LevelSince), evidence));
    }

    private void Note(string kind, Notice notice)
    {
        if (sensor.Rule.NotesOutliers)
            sensor.Sink.Note(kind, sensor.Name, Severity.Info, notice);
    }

    private struct Episode : IPersistent
    {
        public int ReadingsLeft;
        public int LevelReadings;
        public Side Side;
        public double Furthest;
        public double Level;
        public double LevelBefore;
        public Instant LevelSince;

        /// <summary>A new level has been reported, or this episode cannot lead to one.</summary>
        public bool IsShiftSettled;

        public void Persist(StateArchive state)
        {
            ReadingsLeft = state.Value(1, ReadingsLeft);
            LevelReadings = state.Value(2, LevelReadings);
            Side = state.Choice(3, Side);
            Furthest = state.Value(4, Furthest);
            Level = state.Value(5, Level);
            LevelBefore = state.Value(6, LevelBefore);
            LevelSince = state.Value(7, LevelSince);
            IsShiftSettled = state.Value(8, IsShiftSettled);
        }
    }
}
