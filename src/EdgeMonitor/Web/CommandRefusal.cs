using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Settings;

namespace EdgeMonitor.Web;

/// <summary>Says why an operator's command changed no alarm.</summary>
internal static class CommandRefusal
{
    public static string Explain(AlarmCommand command, IReadOnlyList<AlarmRecord> alarms)
    {
        var alarm = $"{command.Kind} alarm".TrimStart();
        var problem = $"'{command.Subject}' has no {alarm} to {command.ActionWord}";
        if (NearestName(command, alarms) is { } nearest)
            return $"{problem}; the nearest name with an active {alarm} is '{nearest}'";
        return $"{problem}, or it has been done already";
    }

    private static string? NearestName(AlarmCommand command, IReadOnlyList<AlarmRecord> alarms)
    {
        // A name that has an alarm is spelled rightly.
        if (alarms.Any(alarm => alarm.Subject == command.Subject || alarm.Facts.Names(command.Subject)))
            return null;

        var active = alarms.Where(alarm => alarm.IsActive && alarm.Kind == (command.Kind ?? alarm.Kind));
        return Spelling.Nearest(command.Subject, active.Select(alarm => alarm.Subject));
    }
}
