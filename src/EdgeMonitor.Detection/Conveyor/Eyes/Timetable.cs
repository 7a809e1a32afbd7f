using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Conveyor.Timing;

namespace EdgeMonitor.Detection.Conveyor.Eyes;

/// <summary>
/// When, and for how long, the pulses at one eye should show at the next if the belt flows. The segment must be
/// learned.
/// </summary>
internal sealed class Timetable(Segment segment, PulseLog entries, PulseLog exits, PollingStep polling)
{
    // What passing over an item costs a match, in squared standard deviations: about the odds against a loss.
    private const double SkipCost = 12;

    // An arrival is on time within the largest of these. The first is wider while the baseline is thin.
    private const double ToleranceSigmas = 6;
    private const double ThinBaselinePassages = 8;
    private const double ToleranceOfTransit = 0.03;
    private const double ToleranceOfPulse = 0.25;

    // How early an item may well come, and how far beyond the slowest of the usual ones it is late.
    private const double SlackSigmas = 3;
    private const double TailQuantile = 0.98;
    private const double TailFactor = 1.5;

    // The standard deviation of a difference between two times that are each rounded to one step.
    private const double SigmaOfAStep = 0.41;

    // Rounding alone spreads transits over fewer steps than this.
    private const double StepsOfRounding = 2.5;
    private const double SpreadTail = 0.1;

    // Transits that scatter by more than both of these fit almost any item.
    private const double VagueShareOfTransit = 0.02;
    private const double VagueShareOfHeadway = 0.05;

    // A gap between two items may be gone at the next eye if it is no longer than both of these together.
    private const double SigmasOfAHiddenGap = 3;
    private const double StepsOfAHiddenGap = 2.5;

    // Eyes whose pulses differ by less are on belts of one speed, and by more are not seeing the same thing.
    private const double LeastSpeedRatio = 1.25;
    private const double MostSpeedRatio = 10;

    public double UsualSeconds => segment.Baseline.MedianSeconds;

    /// <summary>The step in which edges are timed.</summary>
    public double StepSeconds => Math.Max(polling.Seconds, segment.Line.ResolutionSeconds);

    /// <summary>How far from the usual transit an arrival is still on time.</summary>
    public double ToleranceSeconds
    {
        get
        {
            var thinness = 1 + (ThinBaselinePassages / segment.Window.Seconds.Count);
            var scatter = ToleranceSigmas * ScatterSeconds * thinness;
            var least = Math.Max(ToleranceOfTransit * UsualSeconds, ToleranceOfPulse * exits.UsualSeconds);
            return Math.Max(scatter, least) + StepSeconds;
        }
    }

    /// <summary>How much earlier than its time an item may well come.</summary>
    public double SlackSeconds => SlackSigmas * SigmaSeconds;

    /// <summary>
    /// An item that takes longer is later than chance would have it. Bags and cartons scatter differently.
    /// </summary>
    public double LateSeconds
    {
        get
        {
            var tail = TailFactor * (segment.Window.Seconds.Quantile(TailQuantile) - UsualSeconds);
            var tolerance = ToleranceSeconds;
            return UsualSeconds + Math.Clamp(tail, tolerance / 2, tolerance);
        }
    }

    /// <summary>Inputs are polled so seldom that short items pass unseen.</summary>
    public bool IsCoarse => polling.Seconds > entries.UsualSeconds / 2;

    public bool IsVague
    {
        get
        {
            var scatter = Math.Min(segment.Baseline.MadSeconds, ScatterSeconds);
            if (scatter <= SigmaOfAStep * StepSeconds)
                return false;
            return scatter > VagueShareOfTransit * UsualSeconds && scatter > VagueShareOfHeadway * exits.MeanHeadway;
        }
    }

    /// <summary>It tells which item is at the second eye.</summary>
    public bool IsExact => segment.IsLearned && !segment.IsProvisional && !IsVague;

    /// <summary>
    /// How much longer an item takes to pass the second eye than the first, where their belts differ in speed.
    /// </summary>
    public double LengthScale
    {
        get
        {
            var scale = (exits.UsualSeconds + polling.Seconds) / (entries.UsualSeconds + polling.Seconds);
            if (polling.Seconds == 0 && Math.Max(scale, 1 / scale) is > LeastSpeedRatio and < MostSpeedRatio)
                return scale;
            return 1;
        }
    }

    // A polled transit takes two or three values, and its MAD is then either nothing or a whole step.
    private double ScatterSeconds
    {
        get
        {
            var transits = segment.Window.Seconds;
            if (
                transits.Count > 0
                && transits.Quantile(1 - SpreadTail) - transits.Quantile(SpreadTail) < StepsOfRounding * StepSeconds
            )
            {
                return Math.Min(segment.Baseline.SigmaSeconds, SigmaOfAStep * StepSeconds);
            }
            return segment.Baseline.SigmaSeconds;
        }
    }

    private double SigmaSeconds => Math.Max(ScatterSeconds, SigmaOfAStep * StepSeconds);

    public double LengthAtExit(long entry) => LengthScale * entries.LengthOf(entry);

    /// <summary>The pulse, from <paramref name="earliest"/> on, for which an arrival is on time.</summary>
    public long? OnTimeEntry(double time, long earliest)
    {
        var expected = time - UsualSeconds;
        var tolerance = ToleranceSeconds;
        var sigma = SigmaSeconds;
        var first = Math.Max(entries.FirstFrom(expected - tolerance), earliest);
        var latest = Math.Min(time, expected + tolerance);
        long? best = null;
        var bestCost = double.PositiveInfinity;
        for (var entry = first; entry < entries.End && entries[entry].On <= latest; entry++)
        {
            var error = (entries[entry].On - expected) / sigma;
            var cost = error * error;
            if (!segment.IsHeldUp)
                cost += SkipCost * (entry - first);
            if (cost >= bestCost || entries[entry].WentElsewhere)
                continue;
            best = entry;
            bestCost = cost;
        }

        return best;
    }

    /// <summary>
    /// When the second eye should clear, going by the items that passed the first with no gap to speak of.
    /// </summary>
    public double ExpectedClear()
    {
        var end = exits.ChangedAt;

        // A queue may leave as one pulse, and is at most as long as its segment.
        if (segment.IsHeldUp)
            end += UsualSeconds;
        var gap = (SigmasOfAHiddenGap * ScatterSeconds) + (StepsOfAHiddenGap * StepSeconds);
        gap = Math.Max(gap, ToleranceOfPulse * exits.UsualSeconds);
        var reach = end + ToleranceSeconds;
        var first = Math.Max(entries.Oldest, entries.FirstFrom(exits.ChangedAt - UsualSeconds) - 1);
        for (var entry = first; entry < entries.End && entries[entry].On + UsualSeconds < reach; entry++)
        {
            var front = Math.Min(entries[entry].On + UsualSeconds, exits.ChangedAt + ToleranceSeconds);
            end = Math.Max(end, Math.Max(entries.EndOf(entry) + UsualSeconds, front + LengthAtExit(entry)));
            reach = Math.Max(reach, end + gap);

            // The item at the eye may have slid back to the next.
            if (front < exits.ChangedAt + SlackSeconds)
                reach = Math.Max(reach, end + (ToleranceSeconds / 2));
        }

        return end;
    }
}
