using EdgeMonitor.Core.Events;
using static EdgeMonitor.Detection.Tests.ColdChain.Room;

namespace EdgeMonitor.Detection.Tests.ColdChain;

public class IncidentTests
{
    private const string Freezer = "profile: frozen, defrost: auto";
    private const string TwoUnits =
        "zone: store, profile: frozen, defrost: { contact: [d1, d2] }, compressor: [c1, c2]";

    [Fact]
    public void A_failure_is_an_early_warning_and_one_critical_call_in_one_incident()
    {
        var room = Healthy(Freezer);
        room.Play(Day, t => -20 + (25 * (1 - Math.Exp(-t / (15 * Hour)))));
        room.Play(Day, Cycle);

        Assert.Equal(
            [("cooling", Severity.Warning), ("excursion", Severity.Critical)],
            room.Calls.Select(e => (e.Kind, e.Severity))
        );
        Assert.Single(Incidents(room));
        Assert.Empty(room.Rig.Engine.Sink.ActiveAlarms);
    }

    [Fact]
    public void Two_failures_days_apart_are_two_incidents_and_each_calls()
    {
        var room = Healthy(Freezer);
        for (var failure = 0; failure < 2; failure++)
        {
            room.Play(4 * Hour, _ => -5);
            room.Play(3 * Day, Cycle);
        }

        Assert.Equal(["excursion", "excursion"], room.Calls.Select(e => e.Kind));
        Assert.Equal(2, Incidents(room).Count);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_room_that_struggles_for_days_is_one_incident_with_one_finding_and_every_spell_on_record(bool restarts)
    {
        var room = Healthy(Freezer);
        for (var day = 0; day < 6; day++)
            Struggle(room, restarts);
        room.Play(2 * Day, Cycle);

        Assert.Equal(["excursion", "cooling"], room.Calls.Select(e => e.Kind));
        Assert.Equal(("struggling", "weak cooling"), (room.Calls[1].Text("finding"), room.Calls[1].Text("cause")));
        Assert.Equal(6, room.Of("excursion", Phase.Raised).Count);
        Assert.Single(Incidents(room));
        Assert.Empty(room.Rig.Engine.Sink.ActiveAlarms);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_failure_in_a_struggling_room_calls_again_as_critical(bool isSudden)
    {
        var room = Healthy(Freezer);
        for (var day = 0; day < 3; day++)
            Struggle(room);
        var onset = room.Play(8 * Hour, t => isSudden ? -2 : -20 + (3 * t / Hour));

        var calls = room.Calls.Where(e => TimeOf(e) > onset).ToList();
        Assert.InRange(calls.Count, 1, 2);
        Assert.InRange(TimeOf(calls[0]) - onset, 0, 2.5 * Hour);
        Assert.Equal(Severity.Critical, calls[^1].Severity);
        Assert.Single(Incidents(room));
    }

    [Fact]
    public void A_struggling_room_that_gets_a_little_worse_each_day_calls_again_in_the_end()
    {
        var room = Healthy(Freezer);
        room.Play(8 * Day, t => Cycle(t) + 6 + Math.Floor(t / Day));

        Assert.Contains("has got worse", room.Calls[1].Message);
        Assert.InRange(room.Calls.Count, 2, 3);
    }

    [Theory]
    [InlineData("profile: frozen")]
    [InlineData("profile: vaccine, defrost: auto, limits: [{ above: -15, for: 30m }]")]
    public void Without_a_hold_every_spell_calls_at_its_delay(string rule)
    {
        var room = Healthy(rule);
        var start = room.Now;
        for (var day = 0; day < 4; day++)
            Struggle(room);

        Assert.Equal(
            Enumerable.Range(0, 4).Select(day => ("excursion", start + (day * Day) + (30 * Minute))),
            room.Calls.Select(e => (e.Kind, TimeOf(e)))
        );
    }

    [Fact]
    public void One_units_defrost_holds_every_probe_of_the_room_and_is_no_probe_fault()
    {
        var room = WiredRoom();
        room.Switch("d2", true);
        room.Play(50 * Minute, 0.1, ("a", _ => -8), ("b", _ => -21));
        room.Switch("d2", false);
        room.Play(3 * Hour, 0.1, ("a", Cycle), ("b", Cycle));

        Assert.Empty(room.Calls);
        Assert.Equal("defrost", room.Of("excursion")[0].Text("cause"));
    }

    [Fact]
    public void Compressors_that_all_stop_call_again_under_a_standing_alarm()
    {
        var room = WiredRoom();
        room.Play(6 * Hour, 0.1, ("a", _ => -10), ("b", _ => -10));
        room.Switch("c1", false);
        room.Play(3 * Hour, 0.1, ("a", _ => -10), ("b", _ => -10));
        Assert.Single(room.Calls);

        room.Switch("c2", false);
        var stopped = room.Play(3 * Hour, 0.1, ("a", _ => -10), ("b", _ => -10));

        Assert.Equal(2, room.Calls.Count);
        var call = room.Calls[1];
        Assert.Equal(
            ("compressor_stopped", "cooling lost", Severity.Critical),
            (call.Text("finding"), call.Text("cause"), call.Severity)
        );
        Assert.InRange(TimeOf(call) - stopped, 20 * Minute, 25 * Minute);
        Assert.Single(Incidents(room));
    }

    [Fact]
    public void Compressors_that_rest_in_cold_air_or_have_never_reported_are_no_finding()
    {
        var resting = WiredRoom();
        resting.Switch("c1", false);
        resting.Switch("c2", false);
        resting.Play(6 * Hour, 0.1, ("a", Cycle), ("b", Cycle));
        var unheard = new Room(TwoUnits);
        unheard.Play(6 * Hour, _ => -10);

        Assert.Empty(resting.Calls);
        Assert.NotEqual("cooling lost", Assert.Single(unheard.Calls).Text("cause"));
        Assert.DoesNotContain(unheard.Of("cooling"), e => e.Text("finding") == "compressor_stopped");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_held_excursion_still_calls_after_a_power_cut(bool hasState)
    {
        var room = Healthy(Freezer);
        var before = room.Rig.Engine.SaveState().ToList();
        var start = room.Play(45 * Minute, _ => -5);
        room.Restart(hasState ? before : []);
        room.Play(4 * Hour, _ => -5);

        var call = Assert.Single(room.Calls);
        Assert.Equal(Severity.Critical, call.Severity);
        Assert.InRange(TimeOf(call) - start, 45 * Minute, 2 * Hour);
    }

    private static double Cycle(double seconds) => -20 + (0.7 * Sawtooth(seconds));

    private static List<string> Incidents(Room room) =>
        [
            .. room
                .Rig.Events.Where(e => e.Phase != Phase.Noted && e.Facts["side"] is not "low")
                .Select(e => e.Text("incident"))
                .Distinct(),
        ];

    /// <summary>A day with five hours beyond the limit.</summary>
    private static void Struggle(Room room, bool restarts = false)
    {
        for (var hour = 0; hour < 24; hour++)
        {
            room.Play(Hour, t => hour < 5 ? Cycle(t) + 9 : Cycle(t));
            if (restarts)
                room.Restart();
        }
    }

    private static Room Healthy(string rule)
    {
        var room = new Room(rule, interval: 300);
        room.Play(5 * Day, Cycle);
        Assert.Empty(room.Calls);
        return room;
    }

    private static Room WiredRoom()
    {
        var room = new Room(TwoUnits);
        room.Switch("d1", false);
        room.Switch("d2", false);
        room.Switch("c1", true);
        room.Switch("c2", true);
        room.Play(12 * Hour, 0.1, ("a", Cycle), ("b", Cycle));
        return room;
    }
}
