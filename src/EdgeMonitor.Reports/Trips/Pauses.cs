namespace EdgeMonitor.Reports.Trips;

/// <summary>
/// Tells the gaps in a record from the pauses of a logger that was slowed down, or that reports in bursts.
/// </summary>
internal static class Pauses
{
    public const double MissedReadings = 4;

    // A flaky link also leaves pauses in a row, so a rhythm has to last, and to be one that loggers are set to.
    private const int PausesOfARhythm = 8;
    private const double LongestRhythmSeconds = 65 * 60;

    /// <param name="pauses">The waits that are too long for the sensor's usual interval, in order.</param>
    public static List<Spell> GapsAmong(List<Spell> pauses)
    {
        List<Spell> gaps = [];
        foreach (var run in Runs(pauses))
        {
            var longestAllowed = 0.0;
            if (run.Count >= PausesOfARhythm)
            {
                var usual = run.Select(pause => pause.Seconds).Order().ElementAt(run.Count / 2);
                longestAllowed = Math.Min(MissedReadings * usual, LongestRhythmSeconds);
            }

            gaps.AddRange(run.Where(pause => pause.Seconds > longestAllowed));
        }

        return gaps;
    }

    /// <summary>Pauses that follow one another closely.</summary>
    private static List<List<Spell>> Runs(List<Spell> pauses)
    {
        List<List<Spell>> runs = [];
        foreach (var pause in pauses)
        {
            if (
                runs is [.., [.., var last] run]
                && new Spell(last.End, pause.Start).Seconds <= Math.Min(last.Seconds, pause.Seconds) / 2
            )
            {
                run.Add(pause);
            }
            else
            {
                runs.Add([pause]);
            }
        }

        return runs;
    }
}
