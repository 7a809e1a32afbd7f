using EdgeMonitor.Core.Events;
using static EdgeMonitor.Detection.Tests.ColdChain.Room;

namespace EdgeMonitor.Detection.Tests.ColdChain;

public class DefrostTests
{
    private const string Limit = "limits: [{ above: -15, for: 15m }]";
    private const string Auto = "defrost: auto, " + Limit;

    [Theory]
    [InlineData(5)]
    [InlineData(60)]
    [InlineData(600)]
    public void Irregular_defrosts_are_noted_and_call_no_one(double interval)
    {
        var room = Learned(Auto, interval);
        foreach (var hours in new[] { 3, 19, 7, 26, 5 })
            room.Play(hours * Hour, t => -20 + Sawtooth(t) + Defrost(t));

        Assert.Empty(room.Calls);
        Assert.Equal(Enumerable.Repeat(Phase.Noted, 5), room.Phases("defrost"));
        Assert.Equal(
            Enumerable.Repeat("defrost/t1", 5),
            room.Of("excursion", Phase.Raised).Select(e => e.Text("suppressed_by"))
        );
        Assert.Equal(20, room.Of("defrost")[^1].Number("usual_height"), 4.0);
        Assert.Equal(45 * Minute, room.Of("defrost")[^1].Number("usual_length_s"), 10 * Minute);
    }

    [Theory]
    [InlineData(Limit)]
    [InlineData("profile: vaccine, " + Auto)]
    public void Nothing_is_held_off_by_default_or_for_vaccines(string rule)
    {
        var room = Learned(rule);
        var start = room.Play(2 * Hour, t => -20 + Defrost(t), noise: 0);

        // The air passes -15 °C after 6 min 15 s, and is read each minute.
        var call = Assert.Single(room.Calls);
        Assert.Equal(
            (Phase.Raised, Severity.Critical, start + (22 * Minute)),
            (call.Phase, call.Severity, TimeOf(call))
        );
    }

    [Fact]
    public void The_first_defrost_is_held_like_any_other()
    {
        var room = new Room(Auto);
        room.Play(Hour, t => -20 + Sawtooth(t));
        room.Play(3 * Hour, t => -20 + Defrost(t));

        Assert.Equal([Phase.Raised, Phase.Cleared], room.Phases("excursion"));
        Assert.Empty(room.Calls);
    }

    [Fact]
    public void A_defrost_on_top_of_door_traffic_and_a_neighbours_defrost_calls_no_one()
    {
        var room = new Room(Auto);
        room.Play(6 * Day, t =>
            -20 + Traffic(t) + Defrost((t + Hour) % (7 * Hour)) + Defrost(t % (11 * Hour), height: 7)
        );

        Assert.Empty(room.Calls);
        Assert.InRange(room.Of("excursion", Phase.Raised).Count, 20, 60);

        // A door every 23 minutes through the working day.
        static double Traffic(double t) => t % Day < 10 * Hour ? 7 * Math.Exp(-(t % (23 * Minute)) / (3 * Minute)) : 0;
    }

    [Fact]
    public void Air_that_does_not_come_back_after_a_defrost_calls_once_as_lost_cooling_before_the_cap()
    {
        var room = Learned(Auto);
        room.Play(3 * Day, t => -20 + Sawtooth(t) + Defrost(t % (6 * Hour)));
        var start = room.Play(8 * Hour, t => -20 + Math.Max(Defrost(t), Math.Min(t / Minute / 2, 14) + (t / Hour)));

        var call = Assert.Single(room.Calls);
        Assert.Equal(("excursion", Severity.Critical, "cooling lost"), (call.Kind, call.Severity, call.Text("cause")));
        Assert.InRange(TimeOf(call) - start, 50 * Minute, 90 * Minute);
        Assert.All(room.Of("cooling"), e => Assert.Equal(call.Text("incident"), e.Text("incident")));
        Assert.Equal("excursion/t1", room.Of("cooling")[0].Text("suppressed_by"));
    }

    [Fact]
    public void Air_that_creeps_over_the_limit_is_not_held()
    {
        var room = new Room("cooling: off, " + Auto);
        room.Play(4 * Hour, t => -16 + (0.5 * t / Hour), noise: 0);

        var call = Assert.Single(room.Calls);
        Assert.Equal(Phase.Raised, call.Phase);
        Assert.Equal(15 * Minute, call.Number("duration_s"));
    }

    [Fact]
    public void A_defrost_soon_after_a_weekend_switched_off_is_still_known()
    {
        var room = Learned(Auto);
        room.Play(2 * Day, _ => 12);
        room.Play(3 * Hour, t => -20 + Sawtooth(t) + (32 * Math.Exp(-t / (20 * Minute))));
        var start = room.Play(3 * Hour, t => -20 + Sawtooth(t) + Defrost(t));

        Assert.Contains(room.Of("defrost"), e => TimeOf(e) > start);
        Assert.DoesNotContain(room.Calls, e => TimeOf(e) > start);
    }

    [Fact]
    public void One_cold_reading_does_not_spoil_the_next_defrost()
    {
        var room = Learned(Auto);
        room.Read(-28);
        room.Play(2 * Hour, t => -20 + Sawtooth(t));
        room.Play(3 * Hour, t => -20 + Sawtooth(t) + Defrost(t));

        Assert.Equal(["outlier", "defrost"], room.Rig.Events.Where(e => e.Phase == Phase.Noted).Select(e => e.Kind));
    }

    [Theory]
    [InlineData(60)]
    [InlineData(900)]
    public void The_cap_ends_the_hold_on_time_whatever_was_learned(double interval)
    {
        var room = Learned("cooling: off, defrost: { max: 50m }, " + Limit, interval);
        var start = room.Hold(Hour + (20 * Minute), -8);

        Assert.Equal(start + (50 * Minute), TimeOf(Assert.Single(room.Calls)), 1e-3);
    }

    [Fact]
    public void A_sudden_step_is_not_called_a_defrost()
    {
        var room = Learned(Auto);
        var start = room.Play(50 * Minute, _ => 3);

        Assert.Empty(room.Of("defrost"));
        Assert.Equal("unknown", room.Of("excursion")[0].Text("cause"));
        Assert.Equal(start, TimeOf(room.Of("outlier")[0]));
    }

    [Fact]
    public void A_lower_tier_calls_at_its_own_cap_while_a_graver_one_is_held()
    {
        var room = new Room("profile: deep-frozen, defrost: auto, cooling: off");
        room.Hold(Hour, -24);
        var start = room.Hold(80 * Minute, -17);
        room.Hold(3 * Hour, -10);

        var steps = room.Of("excursion").Where(e => e.Severity > Severity.Info).DistinctBy(e => e.Severity);
        Assert.Equal(
            [(Severity.Warning, 120.0), (Severity.Critical, 200.0)],
            steps.Select(e => (e.Severity, Math.Round((TimeOf(e) - start) / Minute)))
        );
    }

    [Fact]
    public void A_contact_holds_the_alarm_off_from_the_first_defrost_and_alarms_past_the_cap()
    {
        var room = new Room("defrost: { contact: heater, max: 70m }, " + Limit);
        room.Play(Hour, _ => -20);
        room.Rig.Edge(room.Now, "heater", true);
        room.Play(25 * Minute, t => -20 + Defrost(t));
        room.Rig.Edge(room.Now, "heater", false);
        room.Play(3 * Hour, t => -20 + Defrost(t + (25 * Minute)));
        Assert.Equal([Phase.Noted], room.Phases("defrost"));
        Assert.Empty(room.Calls);

        room.Rig.Edge(room.Now, "heater", true);
        var start = room.Play(2 * Hour, _ => 0);
        var call = Assert.Single(room.Calls);
        Assert.Equal(("excursion", start + (70 * Minute)), (call.Kind, TimeOf(call)));
        var overrun = Assert.Single(room.Of("defrost", Phase.Raised));
        Assert.Equal(
            (call.Text("incident"), "excursion/t1"),
            (overrun.Text("incident"), overrun.Text("suppressed_by"))
        );
    }

    [Fact]
    public void A_contact_that_stays_on_in_cold_air_calls_by_itself()
    {
        var room = new Room("defrost: { contact: heater, max: 70m }, " + Limit);
        room.Switch("heater", true);
        room.Hold(2 * Hour, -20);

        Assert.Equal(("defrost", 71 * Minute), (Assert.Single(room.Calls).Kind, TimeOf(room.Calls[0])));
    }

    [Fact]
    public void With_a_contact_warm_air_that_it_does_not_explain_is_not_held()
    {
        var room = new Room("defrost: { contact: heater }, " + Limit);
        room.Switch("heater", false);
        room.Hold(Hour, -20);
        var start = room.Hold(Hour, -8);

        Assert.Equal(start + (15 * Minute), TimeOf(Assert.Single(room.Calls)));
    }

    [Fact]
    public void A_door_left_open_alarms_and_is_named_as_the_cause()
    {
        var room = Learned("door: { contact: d1, for: 4m, open_when: off }, " + Auto);
        room.Rig.Edge(room.Now, "d1", false);
        room.Play(3 * Minute, _ => -20);
        room.Rig.Edge(room.Now, "d1", true);
        room.Play(Hour, _ => -20);
        room.Rig.Edge(room.Now, "d1", false);
        var opened = room.Play(40 * Minute, t => -20 + Defrost(t));
        room.Rig.Edge(room.Now, "d1", true);

        Assert.Equal(
            [(Phase.Raised, opened + (4 * Minute)), (Phase.Cleared, opened + (40 * Minute))],
            room.Of("door").Select(e => (e.Phase, TimeOf(e)))
        );
        Assert.Equal("door", room.Of("excursion")[0].Text("cause"));
        Assert.Single(room.Calls.Select(e => e.Text("incident")).Distinct());
        Assert.Empty(room.Of("defrost"));
    }

    private static Room Learned(string rule, double interval = 60)
    {
        var room = new Room(rule, interval);
        room.Play(4 * Hour, t => -20 + Sawtooth(t));
        room.Play(18 * Hour, t => -20 + Sawtooth(t) + Defrost(t % (6 * Hour)));
        room.Rig.Events.Clear();
        return room;
    }
}
