using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.Handling;

/// <summary>The messages and facts of operators' actions and of reminders.</summary>
internal static class HandlingWording
{
    public const string ShelvingOver = "the time is up";

    public static string TooManyEnded(int most) => $"more than {most} ended alarms were waiting";

    public static Notice Acted(AlarmCommand command, AlarmRecord after)
    {
        var facts = after.Facts.Without();
        facts.Add("action", command.ActionWord);
        facts.Add("by", command.By);
        facts.Add("via", command.Via);
        facts.Add("note", command.Note);
        facts.Add("shelved_until", after.ShelvedUntil);

        var deed = $"{Deed(command)} by {command.By}";
        if (command.Note is { } note)
            deed += $" ({note})";
        return new($"{deed}: {after.Summary}", facts);
    }

    public static Notice Reminder(EventSink sink, AlarmRecord record)
    {
        var raised = sink.Calendar.ToInstant(record.RaisedAt);
        var message = $"the {record.Kind} alarm raised at {sink.Describe(raised)} is still not acknowledged";
        return new(
            $"{message}: {record.Summary}",
            new()
            {
                { "alarm", record.Kind },
                { "since", raised },
                { Alarm.IncidentField, record.Facts[Alarm.IncidentField] as string },
            }
        );
    }

    private static string Deed(AlarmCommand command) =>
        command.Action switch
        {
            AlarmAction.Acknowledge => "acknowledged",
            AlarmAction.Shelve => $"shelved for {Words.Duration(command.For ?? default)}",
            _ => "unshelved",
        };
}
