using EdgeMonitor.Configuration;
using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Settings;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection;
using EdgeMonitor.Outputs.Notifying;

namespace EdgeMonitor.Tests.Notifying;

public class KindWordingTests
{
    [Theory]
    [InlineData("", "no set point, so no limits", "Give the trip a load or a set point.")]
    [InlineData(", profile: frozen, set_point: 5", "wrong set point", "Set the unit for the load.")]
    public void A_missing_set_point_is_not_called_a_wrong_one(string keys, string trouble, string advice)
    {
        var yaml = $"temperature: [{{ zone: trailer, match: air, equipment: reefer{keys} }}]";
        var (options, _) = ConfigReader.Read(yaml, root => GatewayOptions.Read(root, fallbackProfile: null));
        List<MonitorEvent> events = [];
        Engine engine = new(options.Detection, events.Add);

        for (var minute = 0; minute < 10; minute++)
            engine.Process(Signal.Reading(Instant.FromSeconds(60 * minute), "air", -20));

        var alarm = Assert.Single(events, happened => happened.Kind == "set_point");
        Assert.Equal((trouble, advice), (KindWording.Trouble(alarm), KindWording.Advice(alarm)));
    }
}
