using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Detection.State;
using static EdgeMonitor.Detection.Tests.ColdChain.Room;

namespace EdgeMonitor.Detection.Tests.ColdChain;

public class RestartTests
{
    private const string Limit = "limits: [{ above: -15, for: 30m }]";
    private const string Everything =
        "defrost: auto, product_lag: 1h, mkt_window: 24h, door: d1, "
        + "limits: [{ above: -15, for: 30m, severity: warning }, { above: -12, of: product }, { above: -5, for: 3h, cumulative: true }]";

    [Fact]
    public void Restarts_at_any_moment_change_no_event()
    {
        static double Story(double t) =>
            -21
            + Sawtooth(t)
            + Defrost((t + Hour) % (7 * Hour))
            + (t > 4 * Day && t < 4.5 * Day ? (t - (4 * Day)) / Hour : 0);

        var (steady, restarted) = (new Room(Everything, 300), new Room(Everything, 300));
        steady.Rig.Edge(0, "d1", blocked: false);
        steady.Play(6 * Day, Story);
        while (restarted.Now < 6 * Day)
        {
            var start = restarted.Now;
            restarted.Play(Math.Min(35 * Minute, (6 * Day) - start), t => Story(start + t));
            restarted.Restart();
        }

        Assert.Superset(
            new HashSet<string> { "outlier", "defrost", "cooling", "excursion" },
            steady.Rig.Events.Select(e => e.Kind).ToHashSet()
        );
        Assert.Equal(Outline(steady), Outline(restarted));

        static string[] Outline(Room room) =>
            [.. room.Rig.Events.Where(e => e.Phase != Phase.Updated).Select(e => $"{e.Time:u} {e.Message}")];
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_alarm_that_the_stored_state_predates_is_neither_raised_twice_nor_lost(bool hasState)
    {
        var room = new Room(Limit);
        room.Play(Hour, _ => -20);
        var before = room.Rig.Engine.SaveState().ToList();
        room.Play(Hour, _ => -10);
        room.Restart(hasState ? before : []);
        room.Play(Hour, _ => -10);
        room.Read(-20);

        Assert.Equal([Phase.Raised, Phase.Cleared], room.Phases("excursion"));
    }

    [Fact]
    public void An_excursion_that_ended_after_the_state_was_stored_does_not_come_back()
    {
        var room = new Room(Limit);
        room.Play(Hour, _ => -10);
        var during = room.Rig.Engine.SaveState().ToList();
        room.Read(-20);
        room.Restart(during);
        room.Read(-15.2, -14, -20);

        Assert.Equal([Phase.Raised, Phase.Cleared], room.Phases("excursion"));
    }

    [Fact]
    public void A_delay_asks_to_be_stored_as_it_starts_each_minute_and_as_it_stops()
    {
        var room = new Room(Limit);
        List<(string, double)> requests = [];
        room.Rig.Engine.Sink.SaveRequested = (key, _) => requests.Add((key, room.Now));
        room.Read(-20, -20, -14, -14, -14, -20, -20);

        Assert.Equal(Enumerable.Range(2, 4).Select(minute => ("sensor/t1", minute * Minute)), requests);
    }

    [Theory]
    [InlineData(Limit, 0)]
    [InlineData("mkt_window: 24h", 1)]
    public void A_departed_tag_is_stored_only_where_its_past_counts(string rule, int parts)
    {
        var room = new Room(rule);
        room.Rig.Engine.Process(Signal.Reading(EngineRig.At(0), "E2801", -20) with { Roaming = true });
        room.Pause(2 * Hour);

        Assert.Equal(parts, room.Rig.Engine.Temperature.Parts.Count());
    }

    [Fact]
    public void The_envelope_of_the_first_release_holds_until_more_is_learned()
    {
        var rig = new EngineRig($"temperature: [{{ {Limit} }}]");
        var old = StateArchive.Save(new SensorWithEnvelope(Centre: -21, HighWidth: 3, LearnedSeconds: 30 * Day));

        Assert.Empty(rig.Engine.Restore([KeyValuePair.Create("sensor/t1", old)], [], EngineRig.At(0)));

        Assert.Equal(-18, rig.Engine.Temperature.Summarise(startAfresh: false)[0].EnvelopeHigh!.Value, 0.01);
    }

    [Fact]
    public void A_silent_sensor_stays_alarmed_through_a_restart()
    {
        var room = new Room();
        room.Play(Hour, _ => 4);
        room.Pause(Hour);
        room.Restart();
        room.Pause(Hour);
        room.Read(4);

        Assert.Equal([Phase.Raised, Phase.Cleared], room.Phases("sensor"));
    }

    [Fact]
    public void State_carries_over_to_a_changed_rule()
    {
        var old = new Room(Everything);
        old.Play(Hour, _ => -20);
        old.Play(20 * Minute, _ => -14);
        var changed = new EngineRig(
            "temperature: [{ cooling: off, limits: [{ below: -30 }, { above: -15, for: 25m }] }]"
        );

        Assert.Empty(changed.Engine.Restore(old.Rig.Engine.SaveState(), [], EngineRig.At(old.Now)));
        for (var minute = 0; minute < 10; minute++)
            changed.Reading(old.Now + (minute * Minute), "t1", -14);
        Assert.Equal(Hour + (25 * Minute), TimeOf(Assert.Single(changed.Of("excursion"))));
    }

    [Theory]
    [InlineData(-15, new Phase[0])]
    [InlineData(-12, new[] { Phase.Updated })]
    [InlineData(-5, new[] { Phase.Cleared })]
    internal void An_active_alarm_follows_an_edit_of_its_limit(double limit, Phase[] expected)
    {
        var old = new Room(Limit);
        old.Hold(Hour, -10);
        var raised = Assert.Single(old.Of("excursion"));
        var changed = new EngineRig($"temperature: [{{ limits: [{{ above: {limit}, for: 30m }}] }}]");

        Assert.Empty(
            changed.Engine.Restore(old.Rig.Engine.SaveState(), [EngineRig.Stored(raised)], EngineRig.At(old.Now))
        );
        for (var minute = 0; minute < 60; minute++)
            changed.Reading(old.Now + (minute * Minute), "t1", -10);

        Assert.Equal(expected, changed.Of("excursion").Select(e => e.Phase));
        Assert.All(changed.Of("excursion", Phase.Updated), updated => Assert.Equal(limit, updated.Number("limit")));
    }

    [Theory]
    [InlineData("{ match: t1, alias: wall }", "{ match: t1, alias: north }, { match: '*' }")]
    [InlineData("{ match: [t1, tt2] }", "{ match: '*' }")]
    [InlineData("{ match: [t1, spare] }", "{ match: t1 }")]
    public void A_name_that_the_configuration_gives_up_is_not_waited_for(string before, string after)
    {
        var (old, changed) = (new EngineRig($"temperature: [{before}]"), new EngineRig($"temperature: [{after}]"));
        for (var minute = 0; minute < 60; minute++)
        {
            old.Reading(minute * Minute, "t1", 4);
            if (before.Contains("spare", StringComparison.Ordinal) && minute < 10)
                old.Reading(minute * Minute, "spare", 4);
        }

        AlarmRecord[] alarms = [.. old.Of("sensor").Select(EngineRig.Stored)];
        Assert.Empty(changed.Engine.Restore(old.Engine.SaveState(), alarms, EngineRig.At(Hour)));
        for (var minute = 60; minute < 120; minute++)
            changed.Reading(minute * Minute, "t1", 4);

        Assert.Equal(
            alarms.Select(alarm => (alarm.Subject, Phase.Cleared)),
            changed.Events.Select(e => (e.Subject, e.Phase))
        );
        Assert.Equal(1, changed.Engine.Temperature.SensorCount);
    }

    [Fact]
    public void A_named_sensor_that_was_never_heard_stays_alarmed_through_a_restart()
    {
        var room = new Room("match: [t1, wall]");
        room.Play(Hour, _ => 4);
        room.Restart();
        room.Play(Hour, _ => 4);

        Assert.Equal([Phase.Raised], room.Phases("sensor"));
    }

    /// <summary>The fields as <c>RefrigerationLayout</c> numbers them.</summary>
    private sealed record SensorWithEnvelope(double Centre, double HighWidth, double LearnedSeconds) : IPersistent
    {
        public void Persist(StateArchive state) =>
            state.Each(10, 1, (watch, _) => watch.Each(1, 1, (tracker, _) => tracker.Each(1, 1, WriteEnvelope)));

        private void WriteEnvelope(StateArchive envelope, int index)
        {
            envelope.Value(4, Centre);
            envelope.Value(6, HighWidth);
            envelope.Value(8, LearnedSeconds);
            envelope.Value(9, Centre);
        }
    }
}
