using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Detection.ColdChain;
using static EdgeMonitor.Detection.Tests.ColdChain.Room;

namespace EdgeMonitor.Detection.Tests.ColdChain;

public class BoundsTests
{
    [Fact]
    public void The_steady_path_allocates_nothing_even_during_an_excursion()
    {
        var rig = new EngineRig(
            "temperature: [{ profile: vaccine, defrost: auto, door: d1, zone: z, product_lag: 1h, offset: 0.1 }]"
        );
        var random = new Random(1);
        void Feed(int from, int to)
        {
            for (var minute = from; minute < to; minute++)
            {
                rig.Reading(minute * Minute, "fine", 5 + Sawtooth(minute * Minute) + (0.2 * random.NextDouble()));
                rig.Reading(minute * Minute, "warm", 12 + (0.2 * random.NextDouble()));
            }
        }

        Feed(0, 10_000);
        var before = GC.GetAllocatedBytesForCurrentThread();
        Feed(10_000, 40_000);

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.Single(rig.Engine.Sink.ActiveAlarms);
    }

    [Fact]
    public void A_flood_of_names_pushes_out_no_named_established_or_alarmed_sensor()
    {
        var options = Config.Valid("temperature: [{ match: wall }, { limits: [{ above: 8 }] }]", root =>
            DetectionOptions.Read(root)
        );
        List<MonitorEvent> events = [];
        var engine = new Engine(
            options with
            {
                Temperature = options.Temperature with { MaxUnnamedSensors = 100 },
            },
            events.Add
        );
        for (var i = 0; i < 20; i++)
            engine.Process(Signal.Reading(EngineRig.At(i), "regular", 4));
        engine.Process(Signal.Reading(EngineRig.At(20), "warm-tag", 12) with { Roaming = true });
        for (var i = 0; i < 5000; i++)
            engine.Process(Signal.Reading(EngineRig.At(21), $"tag-{i}", 4) with { Roaming = i % 2 == 0 });

        var names = engine.Temperature.Summarise(startAfresh: false).Select(summary => summary.Name).ToHashSet();
        Assert.Equal(101, names.Count);
        Assert.Superset(new HashSet<string> { "wall", "regular", "warm-tag", "tag-4999" }, names);
        Assert.Equal(["excursion", "capacity"], events.Select(e => e.Kind));
        Assert.Equal(5000 - 98, engine.Temperature.EvictedSensors);
    }

    [Fact]
    public void Reading_ahead_changes_nothing_even_as_sensors_come_and_give_way()
    {
        const int Places = 5;
        var options = Config.Valid("temperature: [{ match: wall, door: d }, { limits: [{ above: 8 }] }]", root =>
            DetectionOptions.Read(root)
        );
        options = options with { Temperature = options.Temperature with { MaxUnnamedSensors = Places } };
        string[] names = ["wall", "d", .. Enumerable.Range(0, 2 * Places).Select(number => $"tag-{number}")];
        var random = new Random(1);
        var signals = Enumerable
            .Range(0, 5000)
            .Select(second =>
                Signal.Reading(EngineRig.At(second), names[random.Next(names.Length)], random.Next(10)) with
                {
                    Roaming = true,
                }
            )
            .ToList();

        // A string of its own is never taken for the one that found a sensor before, so it is always looked up.
        var copies = signals.ConvertAll(signal => signal with { Subject = new(signal.Subject.AsSpan()) });
        var expected = Outcome(copies, readsAhead: false);
        Assert.Equal(expected, Outcome(signals, readsAhead: false));
        Assert.Equal(expected, Outcome(signals, readsAhead: true));

        List<string> Outcome(List<Signal> given, bool readsAhead)
        {
            List<string> seen = [];
            var engine = new Engine(options, happened => seen.Add(happened.Message));
            for (var index = 0; index < given.Count; index++)
            {
                if (readsAhead && index + 2 < given.Count)
                    engine.Temperature.ReadAhead(given[index + 2].Subject);
                engine.Process(given[index]);
            }

            Assert.True(engine.Temperature.EvictedSensors > 100);
            return [.. seen, .. engine.SaveState().Select(part => part.Key + Convert.ToHexString(part.Value))];
        }
    }

    [Fact]
    public void A_summary_covers_the_readings_since_the_last_one()
    {
        var room = new Room("limits: [{ above: 8 }]");
        room.Read(1, 2);
        room.Rig.Engine.Temperature.Summarise(startAfresh: true);
        room.Read(4, 12, 11);

        var summary = Assert.Single(room.Rig.Engine.Temperature.Summarise(startAfresh: true));
        Assert.Equal((3, 4, 9, 12, 11), (summary.Count, summary.Min, summary.Mean, summary.Max, summary.Value));
        Assert.Equal(["above 8 °C"], summary.ActiveLimits);
    }

    [Fact]
    public void The_learned_bands_and_the_latest_reading_are_open_to_view()
    {
        var room = new Room("match: t1, alias: wall, offset: 1, limits: [{ above: 8 }]", interval: 300);
        room.Play(3 * Day, t => 3 + Sawtooth(t), noise: 0);
        var monitor = room.Rig.Engine.Temperature;
        var summary = monitor.Summarise(startAfresh: false)[0];
        Assert.Equal((3, 5, null), (summary.UsualLow, summary.UsualHigh, summary.EnvelopeLow));
        Assert.InRange(summary.EnvelopeHigh!.Value, 4.9, 8);

        room.Read(3.5);
        Assert.Equal(("wall", 4.5), monitor.LatestReading);
        room.Read(85);
        Assert.Null(monitor.LatestReading);
    }

    [Theory]
    [InlineData("profile: generic, cooling: on, defrost: auto, limits: [{ above: 5, for: 2m }]")]
    [InlineData("profile: pharma-room, defrost: auto, zone: z, door: d")]
    [InlineData("profile: vaccine, defrost: { contact: d }, silent_after: 90s, stuck_after: 1m, product_lag: 1s")]
    public void Wild_values_times_and_restarts_keep_scores_finite_and_alarms_in_order(string rule)
    {
        double[] values = [0, 5, 5, 20, 20.1, 35, -40, 85, 1e-300, 1e308, -1e308],
            steps = [0, 0.01, 1, 60, 60, 60, 900, 900, -500, 3 * Day];
        var (rig, random, now) = (new EngineRig($"temperature: [{{ {rule} }}]"), new Random(3), 0.0);
        var (value, step) = (0.0, 60.0);
        for (var i = 0; i < 30_000; i++)
        {
            (value, step) = (
                random.Next(9) == 0 ? values[random.Next(values.Length)] : value,
                random.Next(9) == 0 ? steps[random.Next(steps.Length)] : step
            );
            rig.Engine.Process(
                Signal.Reading(EngineRig.At(now += step), "abcd"[random.Next(4)].ToString(), value) with
                {
                    Roaming = i % 1000 < 100,
                }
            );
            Assert.InRange(rig.Engine.Temperature.Latest.Score, 0, 1e4);
            if (random.Next(300) == 0)
                rig.Restart(now);
        }

        foreach (var life in rig.Events.Where(e => e.Phase != Phase.Noted).GroupBy(e => (e.Kind, e.Subject)))
            Assert.Matches("^(RU*C)*(RU*)?$", string.Concat(life.Select(e => e.Phase.ToString()[0])));
        Assert.DoesNotContain(rig.Events, e => e.Message.Contains("NaN", StringComparison.Ordinal));
    }
}
