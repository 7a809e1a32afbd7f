using EdgeMonitor.Core.Events;
using static EdgeMonitor.Detection.Tests.ColdChain.Room;

namespace EdgeMonitor.Detection.Tests.ColdChain;

public class CoolingTests
{
    private const string Rule = "limits: [{ above: -15, for: 30m }]";

    [Theory]
    [InlineData(10, 3, 2.0, "cooling lost")]
    [InlineData(60, 7, 2.0, "cooling lost")]
    [InlineData(900, 7, 2.0, "cooling lost")]
    [InlineData(300, 7, 0.2, "weak cooling")]
    public void A_failure_is_seen_before_the_limit_with_the_time_left(
        double interval,
        int days,
        double perHour,
        string cause
    )
    {
        var room = Ordinary(days, interval);
        var onset = room.Play(9 / perHour * Hour, t => Cycle(t) + (perHour * t / Hour));

        var (warning, hoursToLimit) = (room.Calls[0], 7 / perHour);
        Assert.Equal(("cooling", Severity.Warning, cause), (warning.Kind, warning.Severity, warning.Text("cause")));
        var hoursTaken = (TimeOf(warning) - onset) / Hour;
        Assert.InRange(hoursTaken, 0, hoursToLimit / 2);
        Assert.InRange(warning.Number("time_to_limit_s") / Hour / (hoursToLimit - hoursTaken), 0.5, 2);
        Assert.Single(room.Of("cooling", Phase.Raised));
    }

    [Fact]
    public void A_pull_down_after_a_night_switched_off_is_no_failure()
    {
        var room = Ordinary(7);
        room.Pause(12 * Hour);
        room.Play(6 * Hour, t => Cycle(t) + (32 * Math.Exp(-t / (25 * Minute))));

        Assert.Empty(room.Of("cooling"));
    }

    [Fact]
    public void A_first_pull_down_is_not_learned()
    {
        var room = new Room(Rule, 300);
        room.Play(4 * Day, t => Cycle(t) + (40 * Math.Exp(-t / Hour)));
        room.Rig.Events.Clear();
        room.Play(Day, t => Cycle(t) + (0.5 * t / Hour));

        Assert.Equal("cooling", room.Calls[0].Kind);
    }

    [Fact]
    public void A_ramp_is_no_new_level()
    {
        var room = new Room(Rule);
        room.Play(2 * Day, _ => -25);
        room.Play(2 * Hour, t => -25 + (4 * t / Hour));

        Assert.NotEmpty(room.Of("outlier"));
        Assert.Empty(room.Of("shift"));
    }

    [Fact]
    public void A_room_that_has_come_back_from_more_is_allowed_more()
    {
        var (calm, busy) = (Ordinary(7), Ordinary(0));
        busy.Play(7 * Day, t => Cycle(t) + Loading(t));
        calm.Play(Day, t => Cycle(t) + Loading(t));
        busy.Rig.Events.Clear();
        busy.Play(3 * Day, t => Cycle(t) + Loading(t));

        Assert.Equal("cooling", Assert.Single(calm.Calls).Kind);
        Assert.Empty(busy.Calls);

        static double Loading(double seconds) => seconds % Day is > 5 * Hour and < 7 * Hour ? 2.5 : 0;
    }

    [Theory]
    [InlineData(10)]
    [InlineData(300)]
    public void A_unit_that_stops_in_its_first_hours_is_seen_with_nothing_learned(double interval)
    {
        var room = new Room(Rule, interval);
        room.Play(2 * Hour, Cycle);
        var onset = room.Play(4 * Hour, t => -22 + (1.5 * t / Hour), noise: 0.05);

        var warning = room.Calls[0];
        Assert.Equal(("climbing", "cooling lost"), (warning.Text("finding"), warning.Text("cause")));
        Assert.InRange(TimeOf(warning) - onset, 0, 2.5 * Hour);
        Assert.Equal(1.5, warning.Number("rate_per_h"), 0.2);
    }

    [Fact]
    public void The_rate_is_that_of_the_last_hour_and_not_of_the_leap_before_it()
    {
        var room = Ordinary(7);
        room.Play(6 * Hour, t => -22 + Math.Min(4, t / (5 * Minute)) + (0.5 * t / Hour), noise: 0);

        Assert.Equal(0.5, room.Calls[0].Number("rate_per_h"), 0.1);
    }

    [Fact]
    public void A_return_to_the_set_point_is_not_overcooling()
    {
        var room = new Room("profile: chilled", interval: 300);
        room.Play(4 * Day, t => 6.5 + (0.5 * Sawtooth(t)));
        room.Play(4 * Day, t => 3 + (0.5 * Sawtooth(t)));

        Assert.Empty(room.Of("cooling"));
    }

    [Fact]
    public void Frozen_goods_that_get_colder_are_recorded_and_call_no_one()
    {
        var room = new Room("profile: frozen", interval: 300);
        room.Play(4 * Day, t => -19 + (0.5 * Sawtooth(t)));
        room.Play(Day, t => -19 - Math.Min(8, t / Hour));

        Assert.Equal(Severity.Info, Assert.Single(room.Of("excursion", Phase.Raised)).Severity);
        Assert.Empty(room.Calls);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void History_teaches_what_living_through_it_would_have(bool hasFailure)
    {
        var lived = new Room(Rule, 300);
        lived.Play(6 * Day, Past, noise: 0);
        var taught = new EngineRig($"temperature: [{{ {Rule} }}]").Engine.Temperature;
        var history = Enumerable
            .Range(0, 6 * 288)
            .Select(step => (EngineRig.At(step * 300), Math.Round(Past(step * 300), 2)));

        Assert.True(taught.WantsHistory);
        Assert.True(taught.LearnFrom("t1", history));

        var edge = taught.Summarise(startAfresh: false)[0].EnvelopeHigh!.Value;
        Assert.Equal(lived.Rig.Engine.Temperature.Summarise(startAfresh: false)[0].EnvelopeHigh!.Value, edge, 1e-6);
        Assert.InRange(edge, -21, -19);
        Assert.False(taught.WantsHistory);

        double Past(double t) => hasFailure && t is > 3 * Day and < 3.3 * Day ? -5 : Cycle(t);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.05)]
    public void A_slow_drift_is_not_learned_as_normal(double perDay)
    {
        var room = Ordinary(7, interval: 900);
        room.Play(5 / perDay * Day, t => Cycle(t) + (perDay * t / Day));

        Assert.Equal(("cooling", "weak cooling"), (room.Calls[0].Kind, room.Calls[0].Text("cause")));
        Assert.Empty(room.Of("excursion"));
    }

    [Fact]
    public void Short_door_openings_call_no_one()
    {
        var room = Ordinary(7, interval: 60);
        room.Play(2 * Day, t => Cycle(t) + (12 * Math.Exp(-(t % (5 * Hour)) / (4 * Minute))));

        Assert.Empty(room.Calls);
    }

    [Fact]
    public void A_new_set_point_is_reported_once_and_then_becomes_normal()
    {
        var room = Ordinary(7);
        room.Play(5 * Day, t => Cycle(t) + 3.5);

        Assert.Single(room.Calls);
        Assert.Contains(room.Of("cooling", Phase.Updated), e => e.Text("cause") == "set point changed");
        Assert.Contains("now taken as normal", room.Of("cooling")[^1].Message);
    }

    [Fact]
    public void A_failure_on_top_of_a_standing_warning_calls_again()
    {
        var room = Ordinary(7);
        room.Play(10 * Hour, t => Cycle(t) + 3);
        room.Play(150 * Minute, t => -19 + (1.5 * t / Hour));

        Assert.Equal(["cooling", "cooling"], room.Calls.Select(e => e.Kind));
        Assert.Equal(room.Calls[0].Text("incident"), room.Calls[1].Text("incident"));
    }

    [Fact]
    public void A_level_beyond_the_limit_never_becomes_normal()
    {
        var room = Ordinary(7);
        room.Play(10 * Day, t => Cycle(t) + Math.Min(12, 2 * t / Hour));

        Assert.Equal(["cooling", "excursion"], room.Rig.Engine.Sink.ActiveAlarms.Select(alarm => alarm.Kind).Order());
    }

    [Fact]
    public void A_fridge_on_its_way_to_freezing_is_warned_of()
    {
        var room = new Room("profile: vaccine", interval: 300);
        room.Play(7 * Day, t => 5 + (0.4 * Sawtooth(t)));
        room.Play(8 * Hour, t => 5 + (0.4 * Sawtooth(t)) - (0.5 * t / Hour));

        Assert.Equal(
            ("cooling", "low", "overcooling"),
            (room.Calls[0].Kind, room.Calls[0].Text("side"), room.Calls[0].Text("cause"))
        );
    }

    private static double Cycle(double seconds) => -22 + (0.7 * Sawtooth(seconds));

    private static Room Ordinary(int days, double interval = 300)
    {
        var room = new Room(Rule, interval);
        room.Play(days * Day, Cycle);
        Assert.Empty(room.Calls);
        return room;
    }
}
