using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Signals;

namespace EdgeMonitor.Detection.Tests.ColdChain;

public class TripTests
{
    private const string Limit = "defrost: off, limits: [{ above: 5, for: 10m }]";
    private const double Hour = 3600;

    private static readonly TripCommand Start = new(TripAction.Start, "Kim", "test");
    private static readonly TripCommand Stop = new(TripAction.Stop, "Kim", "test");

    [Fact]
    public void Outside_service_an_alarm_is_recorded_and_in_service_its_delay_starts_afresh()
    {
        EngineRig rig = new($"temperature: [{{ match: air, in_service: batch, {Limit} }}]");
        rig.Edge(0, "batch", false);
        Feed(rig, 0, Hour, 20);
        rig.Edge(Hour, "batch", true);
        Feed(rig, Hour, 2 * Hour, 20);
        rig.Edge(2 * Hour, "batch", false);

        Assert.Equal(
            ["10 Raised Info out_of_service", "60 Cleared Info ", "70 Raised Critical ", "120 Cleared Info "],
            rig.Of("excursion")
                .Select(happened =>
                    $"{MinuteOf(happened)} {happened.Phase} {happened.Severity} {happened.Facts["suppressed_by"]}"
                )
        );
    }

    [Theory]
    [InlineData("in_service: { command: true }", "", "Cleared")]
    [InlineData("set_point: 20", "", "Cleared")]
    [InlineData("set_point: 20", Limit, "Updated")]
    public void The_end_of_a_trip_is_one_event_for_the_alarm_of_all_its_probes(string nose, string tail, string phase)
    {
        EngineRig rig = new(
            $$"""
            temperature:
              - { zone: van, match: [a, b], {{nose}} }
              - { zone: van, match: c, {{tail}} }
            """
        );
        rig.AdvanceTo(0);
        rig.Engine.Temperature.Act(Start with { SetPoint = -20 });
        for (var second = 0; second < Hour; second += 60)
        {
            foreach (var probe in (string[])["a", "b", "c"])
                rig.Reading(second, probe, 20 + (second % 180 / 600.0));
        }

        var before = rig.Of("excursion").Count;
        rig.Engine.Temperature.Act(Stop);

        Assert.Equal([phase], rig.Of("excursion").Skip(before).Select(happened => $"{happened.Phase}"));
    }

    [Theory]
    [InlineData(2, null)]
    [InlineData(1, 8 * 60)]
    [InlineData(0, 2 * 60)]
    public void A_warm_batch_calls_only_if_it_stalls_or_runs_out_of_time(double kelvinAnHour, int? callsAtMinute)
    {
        EngineRig rig = new($"temperature: [{{ match: air, in_service: batch, pull_down: 8h, {Limit} }}]");
        rig.Edge(0, "batch", true);
        for (var minute = 0; minute < 12 * 60; minute++)
        {
            if (minute == 200)
                rig.Restart(minute * 60);
            rig.Reading(minute * 60, "air", Math.Max(1, 16 - (kelvinAnHour * minute / 60)) + (minute % 2 * 0.1));
        }

        var call = rig.Events.Find(happened => happened.Severity > Severity.Info);
        Assert.Equal("pull_down", rig.Of("excursion")[0].Facts["suppressed_by"]);
        Assert.Equal(callsAtMinute, call is null ? null : (int)MinuteOf(call));
    }

    [Fact]
    public void A_contact_that_never_reports_leaves_the_goods_watched()
    {
        EngineRig rig = new($"temperature: [{{ match: air, in_service: batch, {Limit} }}]");
        Feed(rig, 0, Hour, 20);

        Assert.Equal(Severity.Critical, rig.Of("excursion")[0].Severity);
    }

    [Fact]
    public void A_set_point_that_never_comes_does_not_leave_the_goods_unwatched_in_silence()
    {
        EngineRig rig = new("temperature: [{ match: air, equipment: reefer, set_point: dial }]");
        rig.Reading(0, "dial", 327.67);
        Feed(rig, 0, Hour, 20);

        Assert.Contains("'dial' has given no usable reading", Assert.Single(rig.Events).Message);
    }

    [Fact]
    public void An_alarm_from_outside_service_calls_once_the_rule_is_always_in_service()
    {
        EngineRig before = new("temperature: [{ match: air, power: plug, in_service: { command: true } }]");
        before.Edge(0, "plug", false);
        before.AdvanceTo(600);
        EngineRig after = new("temperature: [{ match: air, power: plug }]");
        after.Engine.Restore(before.Engine.SaveState(), before.Of("power").Select(EngineRig.Stored), EngineRig.At(600));
        after.Edge(601, "plug", false);
        after.AdvanceTo(900);

        Assert.Equal([Severity.Info, Severity.Critical], after.Of("power").Select(happened => happened.Severity));
    }

    [Fact]
    public void Nothing_is_learned_outside_service()
    {
        EngineRig rig = new("temperature: [{ match: air, profile: chilled, in_service: { command: true } }]");
        Feed(rig, 0, 72 * Hour, 3);

        var summary = Assert.Single(rig.Engine.Temperature.Summarise(startAfresh: false));
        Assert.Equal((72 * 60, null, null), (summary.Count, summary.UsualHigh, summary.EnvelopeHigh));
    }

    [Fact]
    public void A_dead_probe_and_an_open_door_call_only_once_the_trip_has_started()
    {
        EngineRig rig = new($"temperature: [{{ match: air, door: hatch, in_service: {{ command: true }}, {Limit} }}]");
        rig.Edge(0, "hatch", true);
        Feed(rig, 0, Hour, 3);
        rig.AdvanceTo(2 * Hour);
        rig.Engine.Temperature.Act(Start);
        rig.AdvanceTo(3 * Hour);

        Assert.Equal(
            ["5 door Info", "63 sensor Info", "120 sensor Warning", "125 door Warning"],
            rig.Events.Where(happened => happened.Phase == Phase.Raised)
                .Select(happened => $"{MinuteOf(happened)} {happened.Kind} {happened.Severity}")
        );
    }

    [Fact]
    public void A_schedule_makes_a_trip_of_each_shift_even_if_the_gateway_is_off_between_two()
    {
        // It starts on a Monday at 09:00 in Berlin.
        EngineRig rig = new(
            """
            time_zone: Europe/Berlin
            temperature: [{ match: air, in_service: { schedule: ["mon-tue 10:00-12:00", "sun 23:00-01:00"] } }]
            """
        );
        rig.AdvanceTo(0);
        rig.AdvanceTo(2 * Hour);
        rig.Restart(26 * Hour);
        rig.AdvanceTo(7 * 24 * Hour);

        Assert.Equal(
            ["started Mon 09", "ended Tue 10", "started Tue 10", "ended Tue 11", "started Sun 22", "ended Mon 00"],
            rig.Of("trip").Select(happened => $"{happened.Facts["stage"]} {happened.Time:ddd HH}")
        );
    }

    [Fact]
    public void A_trip_keeps_its_reference_its_limits_and_its_open_stop_through_a_power_cut()
    {
        var van = new Van().Depart();
        van.Act(Start with { Reference = "R-1", SetPoint = -17.5 });
        van.Drive(30);
        van.Stop(5);
        van.Drive(30);
        van.Contact("hatch", true);
        van.CutPower(3);
        van.Contact("goods", true);
        van.Contact("hatch", false);
        van.Drive(1);
        var limit = van.Rig.Engine.Temperature.Summarise(startAfresh: false)[0].HighLimit;
        van.Contact("goods", false);

        var trip = van.Rig.Of("trip");
        Assert.Equal(["started", "amended", "ended"], trip.Select(happened => happened.Facts["stage"]));
        Assert.Equal(
            ("R-1", 2.0, 69 * 60.0),
            (trip[2].Facts["reference"], trip[2].Facts["stops"], trip[2].Facts["duration_s"])
        );
        Assert.Equal([300.0, 180.0], van.Rig.Of("delivery").Select(stop => stop.Facts["duration_s"]));
        Assert.Equal(-12.5, limit);
    }

    [Fact]
    public void A_stop_has_its_temperatures_and_a_fresh_fix_but_never_a_stale_one()
    {
        EngineRig rig = new("temperature: [{ match: air, door: hatch, unit: F, input_unit: C, in_service: batch }]");
        rig.Edge(0, "batch", true);
        rig.Reading(0, "air", 0);
        for (var second = 1; second <= 10; second++)
        {
            rig.Engine.Process(
                Signal.Located(EngineRig.At(second), new(new(48.85837, -2.29448), EngineRig.Epoch.AddSeconds(second)))
            );
        }
        rig.Edge(11, "hatch", true);
        rig.Reading(60, "air", 10);
        rig.Reading(120, "air", 5);
        rig.Edge(131, "hatch", false);
        rig.Edge(140, "hatch", true);
        rig.Edge(150, "batch", false);

        var stops = rig.Of("delivery").ConvertAll(stop => stop.Facts);
        Assert.Equal(
            (32.0, 50.0, 41.0, 120.0),
            (stops[0]["at_opening"], stops[0]["peak"], stops[0]["value"], stops[0]["duration_s"])
        );
        Assert.Equal(["48.85837, -2.29448", null], stops.Select(stop => stop["place"]));
        Assert.Equal([false, true], stops.Select(stop => stop["still_open"]));
    }

    [Fact]
    public void Compartments_take_their_own_loads_and_a_refused_command_changes_none()
    {
        EngineRig rig = new(
            """
            temperature:
              - { zone: nose, match: a, equipment: reefer, in_service: { command: true } }
              - { zone: tail, match: b, equipment: reefer, in_service: { command: true } }
              - { zone: tail, match: c }
            """
        );
        var monitor = rig.Engine.Temperature;
        rig.AdvanceTo(0);
        monitor.Act(Start with { Zone = "tail", Reference = "R-1", Load = "chilled" });

        Assert.Contains("R-1 is under way in tail", Refusal(Start with { Reference = "R-2" }));
        Assert.Contains("those are nose, tail", Refusal(Start with { Zone = "roof" }));
        Assert.Contains("one of frozen", Refusal(Start with { Zone = "nose", Load = "generic" }));
        Assert.Contains("no refrigeration unit", Refusal(Start with { SetPoint = -200 }));
        Assert.Contains("no trip R-2", Refusal(Stop with { Reference = "R-2" }));
        Assert.Single(rig.Of("trip"));
        monitor.Act(Start with { Zone = "nose", Reference = "R-1", SetPoint = -20 });
        Assert.Equal([-15, 8, 8], monitor.Summarise(startAfresh: false).Select(sensor => sensor.HighLimit));

        string Refusal(TripCommand command) => Assert.Throws<FormatException>(() => monitor.Act(command)).Message;
    }

    [Theory]
    [InlineData("{ in_service: { schedule: 'weekdays 6-18' } }", "expected days and hours")]
    [InlineData("{ in_service: { contact: a, schedule: '06:00-18:00' } }", "takes one of")]
    [InlineData("{ equipment: reefer, set_point: 200 }", "no refrigeration unit")]
    [InlineData("{ band: 3 }", "only with 'equipment: reefer'")]
    [InlineData("{ match: a, set_point: a }", "already the name")]
    [InlineData("{ match: a, equipment: reefer }, { match: b, equipment: reefer }", "a 'zone' of its own")]
    public void A_mistake_in_the_keys_is_named(string rules, string complaint)
    {
        var (_, problems) = Core.Settings.ConfigReader.Read($"temperature: [{rules}]", root =>
            DetectionOptions.Read(root)
        );

        Assert.Contains(problems, problem => problem.IsError && problem.Message.Contains(complaint));
    }

    private static double MinuteOf(MonitorEvent happened) => (happened.Time - EngineRig.Epoch).TotalMinutes;

    private static void Feed(EngineRig rig, double from, double to, double celsius)
    {
        for (var second = from; second < to; second += 60)
            rig.Reading(second, "air", celsius + (second % 180 / 600));
    }
}
