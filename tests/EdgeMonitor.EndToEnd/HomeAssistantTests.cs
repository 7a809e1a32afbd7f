using EdgeMonitor.EndToEnd.Rigs;

namespace EdgeMonitor.EndToEnd;

public sealed class HomeAssistantTests
{
    [Fact]
    public void A_probe_that_dies_shows_its_alarm_without_waiting_for_a_round_and_loses_it_on_its_return()
    {
        using var site = new Site();
        using var home = new Subscriber(site.Broker.Port, filter: "homeassistant/#");
        site.Mqtt += ", home_assistant: true, telemetry_every: 1h, status_every: 1h";
        site.Start("""temperature: [{ match: "*", limits: [{ above: 0, for: 1h }], silent_after: 3s }]""");

        site.Send("dairy,-4", "dairy,-4.1", "dairy,-4.2");
        site.Heard.WaitForEvent("sensor.raised", "dairy");

        var entity = home.WaitFor(message => (string?)message.Json["name"] == "dairy alarm", "the alarm's entity");
        var topic = (string?)entity.Json["state_topic"];
        var dead = site.Heard.WaitFor(message => message.Topic == topic && (bool)message.Json["alarm"]!, "the alarm");
        Assert.Null(dead.Json["value"]);
        site.Heard.WaitForStatus(status => (int?)status["active_alarms"] == 1);
        Eventually.True(
            () =>
            {
                site.Send("dairy,-4.3");
                return !(bool)site.Heard.All.Last(message => message.Topic == topic).Json["alarm"]!;
            },
            "the alarm's end"
        );
    }

    [Fact]
    public void A_defrost_that_is_only_on_record_shows_no_problem()
    {
        using var site = new Site();
        site.Mqtt += ", home_assistant: true, telemetry_every: 1s, status_every: 1s";
        site.Start("temperature: [{ defrost: { contact: heater }, limits: [{ above: -15 }] }]");
        site.Heard.WaitForStatus(status => (string?)status["state"] == "online");

        site.Send("heater,1", "case,-4");
        var held = site.Heard.WaitForEvent("excursion.raised", "case");

        Assert.Equal("defrost/case", (string?)held.Data["suppressed_by"]);
        var summary = site.Heard.WaitFor(
            message => message.Topic.EndsWith("/telemetry/case", StringComparison.Ordinal),
            "a summary"
        );
        Assert.False((bool)summary.Json["alarm"]!);
        site.Heard.WaitForStatus(status =>
            (int?)status["active_alarms"] == 0 && (int?)status["sources"]![0]!["signals"] == 2
        );
    }
}
