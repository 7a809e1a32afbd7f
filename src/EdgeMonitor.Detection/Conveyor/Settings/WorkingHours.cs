using System.Globalization;
using EdgeMonitor.Core.Settings;

namespace EdgeMonitor.Detection.Conveyor.Settings;

/// <summary>The times of the week at which a conveyor is meant to run, such as <c>mon-fri 06:00-14:00</c>.</summary>
internal sealed class WorkingHours
{
    private const int DaysInWeek = 7;
    private const int MinutesInDay = 24 * 60;
    private const int MinutesInWeek = DaysInWeek * MinutesInDay;

    // In the order of DayOfWeek.
    private static readonly string[] DayNames = ["sun", "mon", "tue", "wed", "thu", "fri", "sat"];

    private readonly List<(int StartMinute, int Minutes)> _shifts = [];

    public static WorkingHours? Read(ConfigReader entry)
    {
        var texts = entry.Texts("hours");
        if (texts.Count == 0)
            return null;
        WorkingHours hours = new();
        foreach (var text in texts)
        {
            if (!hours.TryAdd(text))
            {
                entry.Error(
                    "hours",
                    $"'{text}' is not a shift; write 06:00-14:00, sat 06:00-12:00 or mon-fri 22:00-06:00"
                );
            }
        }

        return hours;
    }

    public bool Contains(DateTimeOffset local)
    {
        var minute = ((int)local.DayOfWeek * MinutesInDay) + (int)local.TimeOfDay.TotalMinutes;
        return _shifts.Exists(shift => Modulo(minute - shift.StartMinute, MinutesInWeek) < shift.Minutes);
    }

    private static int Modulo(int value, int period) => ((value % period) + period) % period;

    private static int? MinuteOf(string text)
    {
        if (text == "24:00")
            return MinutesInDay;
        if (TimeOnly.TryParseExact(text, "H:mm", CultureInfo.InvariantCulture, default, out var time))
            return (int)time.ToTimeSpan().TotalMinutes;
        return null;
    }

    private static int DayOf(string text) => Array.IndexOf(DayNames, text.ToLowerInvariant());

    private bool TryAdd(string text) =>
        text.Split(' ', StringSplitOptions.RemoveEmptyEntries) switch
        {
            [var times] => TryAdd(["sun", "sat"], times.Split('-')),
            [var days, var times] => TryAdd(days.Split('-'), times.Split('-')),
            _ => false,
        };

    private bool TryAdd(string[] days, string[] times)
    {
        if (days.Length > 2 || times.Length != 2)
            return false;
        var firstDay = DayOf(days[0]);
        var lastDay = DayOf(days[^1]);
        if (firstDay < 0 || lastDay < 0)
            return false;
        if (MinuteOf(times[0]) is not { } start || MinuteOf(times[1]) is not { } end)
            return false;

        // A night shift belongs to the day on which it begins.
        if (end <= start)
            end += MinutesInDay;
        for (var day = 0; day <= Modulo(lastDay - firstDay, DaysInWeek); day++)
            _shifts.Add((((firstDay + day) * MinutesInDay) + start, end - start));
        return true;
    }
}
