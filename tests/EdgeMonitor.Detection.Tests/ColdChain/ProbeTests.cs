using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Signals;
using static EdgeMonitor.Detection.Tests.ColdChain.Room;

namespace EdgeMonitor.Detection.Tests.ColdChain;

public class ProbeTests
{
    [Theory]
    [InlineData(1, 2 * Minute)]
    [InlineData(900, Hour)]
    public void Silence_alarms_by_default_after_a_time_that_suits_the_sensor(double interval, double expected)
    {
        var room = new Room("match: other-*", interval);
        room.Play(20 * interval, _ => 4);
        var last = room.Now - interval;
        room.Pause(Day);
        room.Read(4);

        Assert.Equal([Phase.Raised, Phase.Cleared], room.Phases("sensor"));
        Assert.Equal((last + expected, "silent"), (TimeOf(room.Calls[0]), room.Calls[0].Text("fault")));
    }

    [Fact]
    public void A_named_sensor_that_never_speaks_alarms_and_a_garbled_name_does_not()
    {
        var room = new Room("match: [t1, wall]");
        room.Rig.Reading(0, "t#1", 4);
        room.Play(2 * Day, _ => 4);

        Assert.Equal(("wall", 30 * Minute), (Assert.Single(room.Calls).Subject, TimeOf(room.Calls[0])));
        Assert.Equal(2, room.Rig.Engine.Temperature.SensorCount);
    }

    [Fact]
    public void A_sensor_that_reports_in_bursts_is_soon_left_in_peace()
    {
        var room = new Room(interval: 1);
        for (var burst = 0; burst < 50; burst++)
        {
            room.Play(20, _ => 4);
            room.Pause(10 * Minute);
        }

        Assert.InRange(room.Calls.Count, 0, 2);
    }

    [Theory]
    [InlineData("", "excursion")]
    [InlineData("fixed: true, ", "sensor")]
    public void A_tag_departs_with_its_alarm_unless_it_is_fixed(string setting, string lastKind)
    {
        var room = new Room(setting + "limits: [{ above: 8 }]");
        for (var i = 0; i < 5; i++)
            room.Rig.Engine.Process(Signal.Reading(EngineRig.At(i), "E2801", 9) with { Roaming = true });
        room.Pause(2 * Day);

        Assert.Equal(["excursion", lastKind], room.Rig.Events.Select(e => e.Kind));
        Assert.Equal(lastKind == "sensor" ? 2 : 0, room.Rig.Engine.Sink.ActiveAlarms.Count());
        Assert.Equal(lastKind == "sensor" ? 1 : 0, room.Rig.Engine.Temperature.SensorCount);
    }

    [Fact]
    public void A_tag_keeps_its_alarm_while_a_reader_is_down()
    {
        var room = new Room("limits: [{ above: 8 }]");
        room.Rig.Engine.Process(Signal.Reading(EngineRig.At(0), "E2801", 9) with { Roaming = true, Source = "dock" });
        room.Rig.Engine.LoseSource("dock");
        room.Pause(Day);
        Assert.Equal([Phase.Raised], room.Phases("excursion"));

        room.Rig.Engine.RegainSource("dock", EngineRig.At(0), EngineRig.At(Day));
        room.Pause(2 * Hour);
        Assert.Equal([Phase.Raised, Phase.Cleared], room.Phases("excursion"));
    }

    [Fact]
    public void A_contact_that_never_reports_is_noted_once()
    {
        var room = new Room("door: gate, defrost: { contact: heater }");
        room.Rig.Edge(0, "heater", false);
        room.Play(3 * Day, _ => 4);

        Assert.Equal(
            ("contact", "gate", Day),
            (Assert.Single(room.Rig.Events).Kind, room.Rig.Events[0].Subject, TimeOf(room.Rig.Events[0]))
        );
    }

    [Theory]
    [InlineData(-99.9, "sensor")]
    [InlineData(-86, "excursion")]
    public void A_profile_tells_a_missing_probes_code_from_the_coldest_freezer(double value, string kind)
    {
        var room = new Room("profile: frozen");
        room.Hold(Hour, value);

        Assert.Equal(kind, Assert.Single(room.Rig.Events, e => e.Phase == Phase.Raised).Kind);
    }

    [Theory]
    [InlineData(85)]
    [InlineData(-127)]
    [InlineData(6553.5)]
    public void A_reading_that_cannot_be_true_is_a_probe_fault_and_no_excursion(double code)
    {
        var room = new Room("limits: [{ above: 8 }, { below: 2 }]");
        room.Play(Hour, _ => 5);
        room.Read(code, 5);
        Assert.Equal(
            ("outlier", "probe fault"),
            (Assert.Single(room.Rig.Events).Kind, room.Rig.Events[0].Text("cause"))
        );

        room.Read(code, code, code);
        room.Play(Hour, _ => 5);
        Assert.Equal("implausible", Assert.Single(room.Calls).Text("fault"));
        Assert.Equal([Phase.Raised, Phase.Cleared], room.Phases("sensor"));
        var summary = room.Rig.Engine.Temperature.Summarise(startAfresh: false)[0];
        Assert.Equal(4, summary.Rejected);
        Assert.InRange(summary.Max!.Value, 5, 6);
    }

    [Fact]
    public void Rejected_readings_in_between_do_not_stop_a_delay()
    {
        var room = new Room("limits: [{ above: 8, for: 30m }]");
        room.Play(Hour, t => t % 120 == 0 ? 12 : 85, noise: 0);

        Assert.Equal(30 * Minute, TimeOf(room.Of("excursion")[0]));
    }

    [Fact]
    public void A_real_climb_through_85_is_believed()
    {
        var room = new Room();
        room.Play(Hour, t => 60 + (t / 120), noise: 0);

        Assert.Equal(0, room.Rig.Engine.Temperature.Summarise(startAfresh: false)[0].Rejected);
    }

    [Fact]
    public void Jumping_away_and_back_is_a_fault_and_a_step_that_stays_is_not()
    {
        var (loose, real) = (new Room(), new Room());
        loose.Play(Hour, _ => -18);
        real.Play(Hour, _ => -18);
        loose.Play(Hour, t => t % 300 == 0 ? 10 : -18);
        real.Play(3 * Hour, t => t % 1200 < 600 ? 10 : -18);

        Assert.Equal("jumping", Assert.Single(loose.Calls).Text("fault"));
        Assert.Empty(real.Calls);
    }

    [Fact]
    public void A_probe_that_stops_moving_is_stuck_and_one_that_always_was_steady_is_not()
    {
        var (stuck, steady) = (new Room(), new Room());
        stuck.Play(Day, _ => 4);
        var since = stuck.Hold(3 * Hour, 4.5);
        stuck.Read(4.1);
        steady.Play(5 * Day, t => t % (6 * Hour) < 5 * Hour ? 4 : 4.5, noise: 0);

        Assert.Equal((since + (2 * Hour), "stuck"), (TimeOf(Assert.Single(stuck.Calls)), stuck.Calls[0].Text("fault")));
        Assert.Equal([Phase.Raised, Phase.Cleared], stuck.Phases("sensor"));
        Assert.Empty(steady.Calls);
    }

    [Fact]
    public void A_late_reading_is_scored_and_counted_and_changes_no_alarm()
    {
        var room = new Room("limits: [{ above: 8 }]");
        room.Play(Hour, _ => 5);
        room.Rig.Engine.Process(Signal.Reading(EngineRig.At(10), "t1", 20), EngineRig.At(room.Now));

        Assert.True(room.Rig.Engine.Temperature.Latest.IsOutlier);
        Assert.Empty(room.Rig.Events);
        Assert.Equal(1, room.Rig.Engine.Temperature.Summarise(startAfresh: false)[0].Late);
    }

    [Theory]
    [InlineData(-365 * Day)]
    [InlineData(-Hour)]
    [InlineData(365 * Day)]
    public void A_step_of_the_devices_clock_neither_trips_nor_stalls_a_delay(double step)
    {
        var rig = new EngineRig("temperature: [{ limits: [{ above: 8, for: 30m }] }]");
        for (var minute = 0; minute < 60; minute++)
        {
            rig.Engine.Process(
                Signal.Reading(EngineRig.At((minute * Minute) + (minute < 10 ? 0 : step)), "t1", 12),
                EngineRig.At(minute * Minute)
            );
        }

        Assert.InRange(TimeOf(Assert.Single(rig.Events)), 30 * Minute, 33 * Minute);
    }
}
