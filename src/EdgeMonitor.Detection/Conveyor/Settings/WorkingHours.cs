using EdgeMonitor.Core.Settings;
using EdgeMonitor.Core.Time;

namespace EdgeMonitor.Detection.Conveyor.Settings;

/// <summary>The times of the week at which a conveyor is meant to run, such as <c>mon-fri 06:00-14:00</c>.</summary>
internal sealed class WorkingHours
{
    private readonly List<Shift> _shifts = [];

    public static WorkingHours? Read(ConfigReader entry)
    {
        var texts = entry.Texts("hours");
        if (texts.Count == 0)
            return null;
        WorkingHours hours = new();
        foreach (var text in texts)
        {
            if (Shift.Parse(text) is { } shift)
            {
                hours._shifts.Add(shift);
            }
            else
            {
                entry.Error(
                    "hours",
                    $"'{text}' is not a shift; write 06:00-14:00, sat 06:00-12:00 or mon-fri 22:00-06:00"
                );
            }
        }

        return hours;
    }

    public bool Contains(DateTimeOffset local) =>
        _shifts.Exists(shift => shift.StartCovering(local.DateTime) is not null);
}
