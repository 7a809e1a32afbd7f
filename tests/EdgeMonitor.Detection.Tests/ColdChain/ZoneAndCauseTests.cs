using EdgeMonitor.Core.Events;
using static EdgeMonitor.Detection.Tests.ColdChain.Room;

namespace EdgeMonitor.Detection.Tests.ColdChain;

public class ZoneAndCauseTests
{
    private const string Store = "zone: store, limits: [{ above: -15, for: 10m }]";

    [Fact]
    public void A_room_that_warms_notifies_once_and_clears_with_its_last_probe()
    {
        var room = Settled();
        room.Play(
            3 * Hour,
            0.1,
            ("a", t => -20 + (4 * t / Hour)),
            ("b", t => -21 + (3 * t / Hour)),
            ("c", t => -22 + (3 * t / Hour))
        );
        room.Play(Hour, 0.1, ("a", _ => -20), ("b", _ => -21), ("c", _ => -10));
        Assert.Empty(room.Of("excursion", Phase.Cleared));
        room.Play(Minute, 0.1, ("c", _ => -22));

        var call = Assert.Single(room.Calls);
        Assert.Equal(("store", "room", "a"), (call.Subject, call.Text("scope"), call.Text("sensor")));
        Assert.Contains(room.Of("excursion"), e => e.Text("cause") == "cooling lost");
        Assert.Equal("c", Assert.Single(room.Of("excursion", Phase.Cleared)).Text("sensor"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_probe_that_dies_in_an_excursion_does_not_hide_the_next(bool fallsSilent)
    {
        var room = new Room(Store);
        (string, Func<double, double>)[] dead = fallsSilent ? [] : [("a", _ => -999)];
        room.Play(Hour, 0.1, ("a", _ => -10), ("b", _ => -10));
        foreach (var level in (int[])[-10, -10, -20, -10])
            room.Play(Hour, 0.1, [.. dead, ("b", _ => level)]);

        Assert.Equal(
            [Phase.Raised, Phase.Cleared, Phase.Raised],
            room.Phases("excursion").Where(phase => phase != Phase.Updated)
        );
        Assert.Equal(3 * Hour, TimeOf(room.Of("excursion", Phase.Cleared)[0]));
    }

    [Fact]
    public void A_warm_probe_with_a_loose_contact_keeps_one_alarm()
    {
        var room = Settled();
        for (var spell = 0; spell < 10; spell++)
        {
            room.Play(12 * Minute, 0.1, ("a", _ => -9), ("b", _ => -21), ("c", _ => -22));
            room.Play(8 * Minute, 0.1, ("b", _ => -21), ("c", _ => -22));
        }

        Assert.Equal([Phase.Raised], room.Phases("excursion").Where(phase => phase != Phase.Updated));
    }

    [Fact]
    public void A_probe_that_recovered_during_a_restart_says_so()
    {
        var room = Settled();
        room.Play(Hour, 0.1, ("a", _ => -10), ("b", _ => -10), ("c", _ => -22));
        room.Restart();
        var before = room.Of("excursion").Count;
        room.Play(Minute, 0.1, ("c", _ => -22), ("b", _ => -20), ("a", _ => -10));

        Assert.Equal(["b"], room.Of("excursion").Skip(before).Select(update => update.Text("sensor")));
    }

    [Fact]
    public void One_probe_that_moves_alone_is_named_and_not_blamed()
    {
        var room = Settled();
        room.Play(Hour, 0.1, ("a", _ => -20), ("b", _ => -5), ("c", _ => -22));

        var call = Assert.Single(room.Calls);
        Assert.Equal(("probe", "b", "unknown"), (call.Text("scope"), call.Text("sensor"), call.Text("cause")));
        Assert.Contains("only this probe of 3 moved", call.Message);
    }

    [Fact]
    public void A_probe_that_is_merely_nearest_to_the_limit_is_not_blamed()
    {
        var room = new Room(Store);
        room.Play(12 * Hour, 0, ("a", _ => -15.2), ("b", _ => -16));
        room.Play(Hour, 0, ("a", _ => -14.8), ("b", _ => -15.8));

        Assert.Equal((null, "unknown"), (Assert.Single(room.Calls).Facts["scope"], room.Calls[0].Text("cause")));
    }

    [Fact]
    public void A_rooms_alarm_outlives_a_restart_whichever_probe_reports_first()
    {
        var room = Settled();
        room.Play(Hour, 0.1, ("a", _ => -20), ("b", _ => -5), ("c", _ => -22));
        room.Restart();
        room.Play(Hour, 0.1, ("a", _ => -20), ("b", _ => -5), ("c", _ => -22));
        Assert.Equal([Phase.Raised], room.Phases("excursion"));

        room.Play(Minute, 0.1, ("b", _ => -21));
        Assert.Equal([Phase.Raised, Phase.Cleared], room.Phases("excursion"));
    }

    [Theory]
    [InlineData("hours: 08:00-10:00", "loading")]
    [InlineData("hours: 22:00-06:00", "unknown")]
    [InlineData("kind: excursion, side: high, min_change: 3, match: t?", "loading")]
    [InlineData("max_rate: 1", "unknown")]
    public void A_users_rule_comes_before_the_built_in_ones(string conditions, string cause)
    {
        var room = new Room(
            "limits: [{ above: 8, for: 10m }]",
            more: $"causes: [{{ cause: loading, advice: call the dock, {conditions} }}]"
        );
        room.Play(Hour, _ => 4);
        room.Play(30 * Minute, _ => 12);

        Assert.Equal(cause, Assert.Single(room.Calls).Text("cause"));
        Assert.Equal(
            cause == "loading",
            room.Calls[0].Message.EndsWith("likely cause: loading (call the dock)", StringComparison.Ordinal)
        );
    }

    private static Room Settled()
    {
        var room = new Room(Store);
        room.Play(12 * Hour, 0.1, ("a", _ => -20), ("b", _ => -21), ("c", _ => -22));
        return room;
    }
}
