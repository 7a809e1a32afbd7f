using EdgeMonitor.Core.Time;

namespace EdgeMonitor.Import.Times;

/// <summary>
/// Notices dates whose day and month have changed places in part of a file. A spreadsheet does that to the days up to
/// the 12th when it opens an export from another country.
/// </summary>
internal sealed class ExchangedDates(TimeZoneInfo zone)
{
    private const int Months = 12;
    private const int LongestWaitInSteps = 4;

    /// <summary>Just under the 27 days from 3 February to 2 March, the nearest such pair.</summary>
    private static readonly TimeSpan ShortestJump = TimeSpan.FromDays(26);

    /// <summary>Among slower readings, a true pause could end on the exchanged date by chance.</summary>
    private static readonly TimeSpan LongestSteadyStep = TimeSpan.FromHours(1);

    private readonly Calendar _calendar = new(zone);
    private TimeSpan _steadyStep;

    /// <summary>Whether a step is a jump that would be none with day and month exchanged on a side, or both.</summary>
    public bool Explain(Instant previous, Instant time)
    {
        var step = (time - previous).Duration();
        if (step > TimeSpan.Zero && step <= LongestSteadyStep)
            _steadyStep = step;
        if (step < ShortestJump || _steadyStep == TimeSpan.Zero)
            return false;
        return ComeClose(Meanings(previous), Meanings(time));
    }

    private bool ComeClose(DateTime[] before, DateTime[] after) =>
        before.Any(one => after.Any(other => (other - one).Duration() <= LongestWaitInSteps * _steadyStep));

    private DateTime[] Meanings(Instant time)
    {
        var local = _calendar.ToLocal(time).DateTime;
        if (local.Day > Months)
            return [local];
        return [local, new DateTime(local.Year, month: local.Day, day: local.Month) + local.TimeOfDay];
    }
}
