using System.Runtime.CompilerServices;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Detection.ColdChain.Rules;

namespace EdgeMonitor.Detection.ColdChain.Probes;

/// <summary>How long a sensor may go unheard.</summary>
internal static class SilenceAllowance
{
    private static readonly TimeSpan NeverHeardAfter = TimeSpan.FromMinutes(30);
    private static readonly TimeSpan DepartedAfter = TimeSpan.FromMinutes(10);

    /// <param name="polledEvery">How often a source is configured to read it, if one is.</param>
    /// <param name="isRoaming">It is a tag that travels with the goods.</param>
    /// <param name="quietSeconds">How long its kind of device can be quiet with nothing wrong.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TimeSpan Of(
        SensorRule rule,
        in Cadence cadence,
        TimeSpan? polledEvery,
        bool isRoaming,
        double quietSeconds
    )
    {
        if (rule.Silence.FixedSeconds is { } seconds)
            return Seconds.ToSpan(seconds);
        if (polledEvery is { } interval && !cadence.IsKnown)
            return Seconds.ToSpan(Cadence.GapAfter(interval.TotalSeconds));
        if (cadence.Readings == 0)
            return NeverHeardAfter;
        if (!isRoaming)
            return Seconds.ToSpan(Math.Max(quietSeconds, cadence.GapAfterSeconds));
        if (!cadence.IsKnown)
            return DepartedAfter;
        return Seconds.ToSpan(Math.Max(DepartedAfter.TotalSeconds, cadence.GapAfterSeconds));
    }
}
