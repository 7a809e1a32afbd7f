using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Import.Parsing;
using EdgeMonitor.Import.Tables;

namespace EdgeMonitor.Import.Times;

/// <summary>Notices what shows a clock to be other than it was taken for.</summary>
internal static class ClockDoubts
{
    /// <summary>Words to add to the description of the time; empty if nothing is doubtful.</summary>
    /// <param name="sample">The times as they are written, oldest first.</param>
    public static string In(IEnumerable<Instant> sample, bool hasZone)
    {
        var calendar = new Calendar(TimeZoneInfo.Utc);
        var times = sample.Select(time => calendar.ToLocal(time).DateTime).ToList();
        var back = times.Zip(times.Skip(1)).Where(step => step.Second < step.First).ToList();
        if (
            times.TrueForAll(time => time.Hour is >= 1 and <= 12)
            && back.Exists(step => step is { First.Hour: 12, Second.Hour: 1 } && step.First.Date == step.Second.Date)
        )
        {
            return ", but it looks like a 12-hour clock without AM and PM, so export it with a 24-hour clock";
        }
        if (!hasZone && back is [var only] && EndsSummerTime(only.First, only.Second))
        {
            return $", but an hour repeats on {only.First:yyyy-MM-dd} as when summer time ends, so add --time-zone";
        }
        return "";
    }

    /// <summary>Whether one time follows another as on a clock that is put back in autumn.</summary>
    public static bool EndsSummerTime(DateTime before, DateTime after) =>
        before is { Month: 4 or 10 or 11, DayOfWeek: DayOfWeek.Sunday, Hour: < 4 }
        && after < before
        && before - after < TimeSpan.FromHours(1);

    /// <summary>Such words for a file that says more of its zone than could be used.</summary>
    /// <param name="zone">What was understood of it, if anything.</param>
    public static string AboutZone(Table table, TimeZoneInfo? zone)
    {
        var statements = table.Preamble.Concat(table.Header);
        if (zone is null && statements.FirstOrDefault(Zones.IsLabelledIn) is { } unknown)
            return $", but {PlainText.Excerpt(unknown)} gives a zone that is not understood, so add --time-zone";
        if (zone is { SupportsDaylightSavingTime: false } && statements.Any(Zones.GivesWinterOffset))
            return ", but that is the winter's offset, so add --time-zone if the place has summer time";
        return "";
    }
}
