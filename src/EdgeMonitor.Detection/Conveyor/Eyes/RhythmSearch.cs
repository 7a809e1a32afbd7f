namespace EdgeMonitor.Detection.Conveyor.Eyes;

/// <summary>
/// Finds a transit time as the delay at which the rhythm and lengths of one eye's pulses repeat at the next. Items may
/// be lost, and the belt need not be empty at the start.
/// </summary>
internal sealed class RhythmSearch(PulseLog entries, PulseLog exits, Timetable timetable, PulseMatcher matcher)
{
    // A pulse misfits wholly if its partner is off by this share of the usual time between items.
    private const double ReachOfHeadway = 0.25;

    // A pulse's misfit at a wrong delay, from 0 to 1, and how many standard errors a true delay must lie below it.
    private const double ChanceMisfit = 0.75;
    private const double ChanceDeviation = 0.32;
    private const double Significance = 4.5;

    // Delays whose misfits differ by less fit alike. So do those that only a few pulses tell apart.
    private const double TieMargin = 0.1;
    private const double TiePulses = 2.5;
    private const double UnevenTieMargin = 0.05;
    private const double RepeatingMisfit = 0.15;

    // Items are evenly spaced if the time between them varies by less than this share.
    private const double EvenScatter = 0.15;

    // Fewer pulses within the time that both logs cover say nothing of a delay.
    private const int LeastPulses = 8;

    private int _pulses;
    private double _reachSeconds;
    private double _lengthScale;
    private double _stepSeconds;

    // Every exit has an entry. At a merge it is the other way round.
    private PulseLog Anchors => matcher.IsMerging ? entries : exits;

    private PulseLog Partners => matcher.IsMerging ? exits : entries;

    /// <param name="hintSeconds">
    /// Decides between delays that fit alike, as they do when items are evenly spaced.
    /// </param>
    public bool TryFind(int pulses, double hintSeconds, TransitFit fit)
    {
        if (Partners.Count < LeastPulses)
            return false;
        _pulses = pulses;
        var headway = Partners.Headway();
        _reachSeconds = ReachOfHeadway * headway.Median;
        _lengthScale = timetable.LengthScale;
        _stepSeconds = timetable.StepSeconds;

        // The latest exit is paired with each earlier entry in turn.
        var candidates = (int)(entries.FirstFrom(exits.Latest.On) - entries.Oldest);
        Span<Trial> trials = stackalloc Trial[candidates];
        var best = double.PositiveInfinity;
        for (var i = 0; i < candidates; i++)
        {
            trials[i] = Refined(entries.Oldest + i);
            if (trials[i].Misfit < MostMisfit(trials[i].Pulses))
                best = Math.Min(best, trials[i].Misfit);
        }

        if (double.IsInfinity(best))
            return false;

        // Among items that are unevenly spaced, a tie means that too few have been compared, unless their pattern
        // repeats, as a case packer's does, and so fits all but perfectly.
        var isEven = headway.Mad < EvenScatter * headway.Median;
        var margin = UnevenTieMargin;
        if (isEven)
            margin = Math.Max(TieMargin, TiePulses / pulses);
        var (chosen, isTied) = Choose(trials, best + margin, hintSeconds);
        if (isTied && !isEven && best > RepeatingMisfit)
            return false;
        fit.Clear();
        fit.IsTied = isTied;
        Try(chosen.Entry, chosen.Delay, fit);
        return fit.Finish();
    }

    private static double MostMisfit(int pulses) => ChanceMisfit - (Significance * ChanceDeviation / Math.Sqrt(pulses));

    private (Trial Chosen, bool IsTied) Choose(ReadOnlySpan<Trial> trials, double mostMisfit, double hintSeconds)
    {
        Trial? chosen = null;
        var shortest = double.PositiveInfinity;
        var longest = 0.0;
        foreach (var trial in trials)
        {
            if (trial.Misfit > mostMisfit)
                continue;
            shortest = Math.Min(shortest, trial.Delay);
            longest = Math.Max(longest, trial.Delay);
            if (chosen is not { } other || Math.Abs(trial.Delay - hintSeconds) < Math.Abs(other.Delay - hintSeconds))
                chosen = trial;
        }

        return (chosen!.Value, longest - shortest > _reachSeconds);
    }

    // One pair gives a rough delay, and the pairs that it finds give a better one.
    private Trial Refined(long entry)
    {
        var rough = Try(entry, exits.Latest.On - entries[entry].On, fit: null);
        if (double.IsInfinity(rough.Misfit))
            return rough;
        var trial = Try(entry, rough.Delay, fit: null);
        if (trial.Delay <= 0)
            return trial with { Misfit = double.PositiveInfinity };
        return trial;
    }

    // Walks back from the latest exit and the given entry, pairing each anchor with the partner nearest to its time.
    private Trial Try(long entry, double delay, TransitFit? fit)
    {
        var (anchor, partner, shift) = (exits.End - 1, entry, -delay);
        if (matcher.IsMerging)
            (anchor, partner, shift) = (entry, exits.End - 1, delay);

        Trial failed = new(entry, delay, Misfit: double.PositiveInfinity, Pulses: 0);
        var hopeless = (ChanceMisfit + MostMisfit(_pulses)) / 2 * _pulses;
        var misfit = 0.0;
        var transitSum = 0.0;
        var paired = 0;
        var pulses = 0;
        for (; pulses < _pulses && anchor >= Anchors.Oldest; pulses++, anchor--)
        {
            var expected = Anchors[anchor].On + shift;
            if (expected < Partners.CompleteSince - _reachSeconds)
                break;
            partner = Partners.NearestUpTo(partner, expected);
            var offset = Math.Abs(Partners[partner].On - expected);
            misfit += Math.Min(1, (offset + LengthError(anchor, partner)) / _reachSeconds);
            if (misfit > hopeless)
                return failed;
            if (offset > _reachSeconds + _stepSeconds)
            {
                fit?.Unpaired += 1;
                continue;
            }

            var transit = Math.Abs(Partners[partner].On - Anchors[anchor].On);
            fit?.Add(transit);
            transitSum += transit;
            paired++;
        }

        if (pulses < LeastPulses || paired == 0)
            return failed;
        return new(entry, transitSum / paired, misfit / pulses, pulses);
    }

    private double LengthError(long anchor, long partner)
    {
        var (exit, entry) = (anchor, partner);
        if (matcher.IsMerging)
            (exit, entry) = (partner, anchor);
        var error = Math.Abs(exits.LengthOf(exit) - (_lengthScale * entries.LengthOf(entry)));
        return Math.Max(0, error - _stepSeconds) / 2;
    }

    private readonly record struct Trial(long Entry, double Delay, double Misfit, int Pulses);
}
