using EdgeMonitor.Detection.Conveyor.Segments;

namespace EdgeMonitor.Detection.Conveyor.Eyes;

/// <summary>
/// How likely it is that several items in a row go missing with no jam. At a pick station one loss makes the next
/// likely, since the cartons of an order go the same way.
/// </summary>
/// <param name="isTakeOff">Long runs are expected until the segment has shown otherwise.</param>
internal sealed class LossRuns(bool isTakeOff)
{
    // Enough items must be overdue that losing them all by chance is rarer than 1 in 40,000.
    private const double SureLogOdds = 10.6;

    // One missing item may have been lifted off, however seldom that happens.
    private const int LeastRun = 2;

    // A busier belt has more chances of a false call, and waits less for each further item. So it needs more, up to
    // a million to one.
    private const double BusyHeadwaySeconds = 5;
    private const double MostLogOdds = 13.8;

    // Losses are remembered for about this many more of them.
    private const double Memory = 300;

    // Any belt loses two in a row now and then.
    private const double RepeatsByChance = 2;

    // A take-off starts as if it had seen this many losses, most of them in runs.
    private const double PriorLosses = 10;
    private const double TakeOffLossChance = 0.2;
    private const double TakeOffRepeatChance = 0.8;

    private double _losses;
    private double _repeats;
    private bool _wasLost;

    public LossRate Rate { get; } = new();

    private double FirstChance
    {
        get
        {
            if (isTakeOff)
                return Math.Max(Rate.Chance, TakeOffLossChance);
            return Rate.Chance;
        }
    }

    private double RepeatChance
    {
        get
        {
            // One standard deviation is added, since the run is sensitive to it.
            var repeats = Math.Max(0, _repeats - RepeatsByChance);
            repeats += Math.Sqrt(repeats) / 2;
            if (isTakeOff)
                repeats += PriorLosses * TakeOffRepeatChance;
            return Math.Clamp(repeats / (_losses + PriorLosses), Rate.Chance, LossRate.MostChance);
        }
    }

    /// <summary>The shortest run of missing items that chance does not explain.</summary>
    public int TellingRun(double headwaySeconds)
    {
        var sure = SureLogOdds + Math.Max(0, 2 * Math.Log(BusyHeadwaySeconds / headwaySeconds));
        var more = (Math.Min(sure, MostLogOdds) + Math.Log(FirstChance)) / -Math.Log(RepeatChance);
        return Math.Max(LeastRun, 1 + (int)Math.Ceiling(more));
    }

    /// <summary>The log of the odds against losing this many in a row.</summary>
    public double EvidenceOf(int missing) => -Math.Log(FirstChance) - ((missing - 1) * Math.Log(RepeatChance));

    public void Add(bool isLost)
    {
        Rate.Add(isLost);
        if (isLost)
        {
            _losses += 1 - (_losses / Memory);
            _repeats += Convert.ToInt32(_wasLost) - (_repeats / Memory);
        }

        _wasLost = isLost;
    }
}
