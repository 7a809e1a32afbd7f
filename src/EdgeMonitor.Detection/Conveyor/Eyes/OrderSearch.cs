namespace EdgeMonitor.Detection.Conveyor.Eyes;

/// <summary>
/// Finds a transit time by pairing pulses in order. With the right number of items taken to be inside, the transit
/// hardly changes from one item to the next, and with any other it jumps at every gap in the traffic. That holds
/// however much the belt's pace varies, but not if an item was lost.
/// </summary>
internal static class OrderSearch
{
    // By chance the smoothest pairing beats the next by up to this many standard errors.
    private const double ChanceMargin = 3;

    // In squared headways. One missing item makes up to 2, and may be paired with any other that went missing.
    private const double LeastGapEvidence = 3;

    // Transits that scatter more are not those of a belt.
    private const double MaxScatter = 0.25;

    /// <summary>Returns false if no pairing stands out.</summary>
    public static bool TryFind(PulseLog entries, PulseLog exits, int pulses, double stepSeconds, TransitFit fit)
    {
        // Rounding alone makes any pairing this rough.
        var floor = pulses * stepSeconds * stepSeconds;
        var chosen = 0L;
        var best = double.PositiveInfinity;
        var runnerUp = double.PositiveInfinity;
        for (var first = entries.End - pulses; first >= entries.Oldest; first--)
        {
            var roughness = floor + Roughness(entries, first, exits, pulses, runnerUp - floor);
            runnerUp = Math.Min(runnerUp, Math.Max(best, roughness));
            if (roughness >= best)
                continue;
            best = roughness;
            chosen = first;
        }

        if (Math.Sqrt(runnerUp / best) < 1 + (ChanceMargin / Math.Sqrt(pulses)))
            return false;
        var headway = exits.Headway().Median;
        if (runnerUp - best < LeastGapEvidence * headway * headway)
            return false;
        fit.Clear();
        fit.NextEntry = chosen + pulses;
        for (var i = 0; i < pulses; i++)
            fit.Add(exits[exits.End - pulses + i].On - entries[chosen + i].On);
        return fit.Finish() && fit.Mad < MaxScatter * fit.Median;
    }

    // The sum of the squared changes of the transit, as far as it is under a limit.
    private static double Roughness(PulseLog entries, long first, PulseLog exits, int pulses, double limit)
    {
        var firstExit = exits.End - pulses;
        var previous = exits[firstExit].On - entries[first].On;
        var sum = 0.0;
        for (var i = 1; i < pulses && sum < limit; i++)
        {
            var transit = exits[firstExit + i].On - entries[first + i].On;
            sum += (transit - previous) * (transit - previous);
            previous = transit;
        }

        return sum;
    }
}
