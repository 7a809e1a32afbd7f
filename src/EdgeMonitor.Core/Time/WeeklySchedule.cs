namespace EdgeMonitor.Core.Time;

/// <summary>Hours on some days of the week. Hours that end no later than they begin run into the next day.</summary>
internal sealed record Shift(IReadOnlySet<DayOfWeek> Days, TimeSpan From, TimeSpan To)
{
    private const int DaysAWeek = 7;
    private const int DayNameLength = 3;
    private static readonly TimeSpan Day = TimeSpan.FromDays(1);

    /// <summary>Reads "mon-fri 06:00-18:00", or hours alone for every day. Null if it is neither.</summary>
    public static Shift? Parse(string text)
    {
        var words = text.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var days = words switch
        {
            [_] => [.. Enum.GetValues<DayOfWeek>()],
            [var named, _] => ParseDays(named),
            _ => null,
        };
        if (days is null || words[^1].Split('-') is not [var first, var last])
            return null;
        if (ParseTime(first) is not { } from || ParseTime(last) is not { } to)
            return null;
        if (to <= from)
            to += Day;
        return new(days, from, to);
    }

    /// <summary>When the turn of this shift that covers a time began; null if none does.</summary>
    public DateTime? StartCovering(DateTime local)
    {
        foreach (var date in (ReadOnlySpan<DateTime>)[local.Date, local.Date - Day])
        {
            if (Days.Contains(date.DayOfWeek) && local >= date + From && local < date + To)
                return date + From;
        }

        return null;
    }

    private static TimeSpan? ParseTime(string text)
    {
        if (text == "24:00")
            return Day;
        if (TimeOnly.TryParseExact(text, "H:mm", out var time))
            return time.ToTimeSpan();
        return null;
    }

    private static HashSet<DayOfWeek>? ParseDays(string text)
    {
        var ends = text.Split('-');
        if (ends.Length > 2 || ParseDay(ends[0]) is not { } day || ParseDay(ends[^1]) is not { } last)
            return null;
        HashSet<DayOfWeek> days = [last];
        for (; day != last; day = (DayOfWeek)(((int)day + 1) % DaysAWeek))
            days.Add(day);
        return days;
    }

    private static DayOfWeek? ParseDay(string text)
    {
        foreach (var day in Enum.GetValues<DayOfWeek>())
        {
            if (text.Length >= DayNameLength && $"{day}".StartsWith(text, StringComparison.OrdinalIgnoreCase))
                return day;
        }

        return null;
    }
}

/// <summary>The shifts of a week, in local time.</summary>
internal sealed record WeeklySchedule(IReadOnlyList<Shift> Shifts)
{
    /// <summary>When the shift that covers a time began; null if none does.</summary>
    public DateTime? ShiftAt(DateTime local) => Shifts.Max(shift => shift.StartCovering(local));
}
