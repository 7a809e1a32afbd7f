using EdgeMonitor.Core.Events;
using EdgeMonitor.Web;

namespace EdgeMonitor.Tests;

public class CommandRefusalTests
{
    private static readonly AlarmRecord[] Alarms =
    [
        Alarm("excursion", "DAIRY"),
        Alarm("excursion", "freezer-1"),
        Alarm("door", "dock"),
        Alarm("excursion", "freezer-2") with
        {
            IsActive = false,
        },
    ];

    [Theory]
    [InlineData("diary", null, "active alarm is 'DAIRY'")]
    [InlineData("frezer-2", null, "active alarm is 'freezer-1'")]
    [InlineData("dok", "door", "active door alarm is 'dock'")]
    [InlineData("diary", "door", "or it has been done already")]
    [InlineData("diary", "blockage", "or it has been done already")]
    [InlineData("dock", null, "or it has been done already")]
    public void Only_a_name_without_an_alarm_gets_the_nearest_active_one(string subject, string? kind, string ending)
    {
        AlarmCommand command = new(AlarmAction.Acknowledge, subject, kind, By: "ann", Via: "cli");

        Assert.EndsWith(ending, CommandRefusal.Explain(command, Alarms));
    }

    private static AlarmRecord Alarm(string kind, string subject) =>
        new(kind, subject, Severity.Warning, DateTimeOffset.UnixEpoch, "", []);
}
