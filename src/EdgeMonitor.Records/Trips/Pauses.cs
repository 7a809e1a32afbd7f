namespace EdgeMonitor.Records.Trips;

/// <summary>Tells the gaps in a record from the pauses of a logger that was slowed down, or that reports in bursts.</summary>
internal static class Pauses
{
    public const double MissedReadings = 4;

    private const int Neighbours = 5;

    /// <param name="pauses">The waits that are too long for the sensor's usual interval, in order.</param>
    public static List<Spell> GapsAmong(List<Spell> pauses) =>
        [.. pauses.Where((pause, index) => pause.Seconds > MissedReadings * Math.Max(Rhythm(pauses, index, step: -1), Rhythm(pauses, index, step: 1)))];

    /// <summary>The median of the pauses on one side, counting only those that follow one another closely.</summary>
    private static double Rhythm(List<Spell> pauses, int index, int step)
    {
        Span<double> seconds = stackalloc double[Neighbours];
        for (int found = 0, next = index + step; found < Neighbours && next >= 0 && next < pauses.Count; next += step)
        {
            var (earlier, later) = (pauses[Math.Min(next, next - step)], pauses[Math.Max(next, next - step)]);
            if (new Spell(earlier.End, later.Start).Seconds > pauses[next].Seconds / 2)
                break;
            seconds[found++] = pauses[next].Seconds;
        }

        seconds.Sort();
        return seconds[Neighbours / 2];
    }
}
