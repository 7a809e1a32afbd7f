using EdgeMonitor.Core.Events;

namespace EdgeMonitor.Detection.Tests.Conveyor;

public class DisorderTests
{
    private const string Yaml = """
        conveyors:
          - { name: belt, eyes: [e1, e2, e3, e4, e5], running: motor, accumulation: ["e2:e3"], accumulation_limit: 1m, baseline: weekday }
          - { name: sorter, running: motor, window: 20s }
        """;

    [Fact]
    public void After_any_disorder_the_alarms_end_and_the_next_jam_is_seen()
    {
        var traffic = new Belt { Nuisance = 0.02, Jams = [(12, 300, 400), (29, 700, 900)] }.Edges(1500);
        var calm = new Belt { Seed = 2, Jams = [(28, 3000, 3100)] }.Edges(3400);
        for (var seed = 0; seed < 30; seed++)
        {
            var rig = new EngineRig(Yaml);
            var end = Disturb(rig, traffic, new Random(seed));
            Assert.All(rig.Events, e => Assert.DoesNotMatch("NaN|Infinity|∞| -[0-9]", e.Message));
            rig.Events.Clear();
            rig.Edge(end, "motor", true);
            Belt.Play(rig, calm.Select(edge => edge with { Time = edge.Time + end }), end + 3400);

            var raised = rig.Of("blockage", Phase.Raised)
                .Where(e => e.Seconds() > end + 2000 && e.Facts["conveyor"] is "belt")
                .Select(e => e.Subject);
            Assert.True(raised.SequenceEqual(["e4:e5"]), $"seed {seed}, calm from {end}:\n{rig.Story()}");
            var active = rig.Engine.Sink.ActiveAlarms.FirstOrDefault(alarm => alarm.Subject is ['e', ..] or "belt");
            Assert.True(active is null, $"seed {seed}, {active?.Incident}, calm from {end}:\n{rig.Story()}");
        }
    }

    [Fact]
    public void In_a_tangled_plant_each_alarm_is_raised_and_cleared_in_turn()
    {
        const string Tangle = """
            conveyors:
              - { eyes: [e1, e2, e3, e4, e5], accumulation: ["e3:e4"], accumulation_limit: 30s, ready: motor, hours: "08:10-08:20" }
              - { eyes: [e2, e4, e1], take_off: ["e2:e4"], segments: [{ name: "e4:e1", running: motor }] }
              - { name: sorter, accumulation: ["L1:L2"], accumulation_limit: 20s, segments: [{ name: "L3:L4", running: motor }] }
            """;
        var traffic = new Belt { Nuisance = 0.02, Jams = [(12, 300, 400), (24.1, 700, 900)] }.Edges(1500);
        for (var seed = 0; seed < 60; seed++)
        {
            var rig = new EngineRig(Tangle);

            Disturb(rig, traffic, new Random(seed));

            HashSet<(string, string)> active = [];
            foreach (var e in rig.Events.Where(e => e.Phase != Phase.Noted))
            {
                Assert.DoesNotMatch("NaN|Infinity|∞| -[0-9]", e.Message);
                Assert.Equal(e.Phase == Phase.Raised, active.Add((e.Kind, e.Subject)));
                if (e.Phase == Phase.Cleared)
                    active.Remove((e.Kind, e.Subject));
            }
        }
    }

    // Drops, repeats and invents signals, stops the belt, steps the time both ways and restarts.
    private static double Disturb(EngineRig rig, List<(double Time, string Eye, bool Blocked)> traffic, Random random)
    {
        var (shift, muted, chaos) = (0.0, "", 0.2 * Math.Pow(random.NextDouble(), 3));
        foreach (var (index, (time, eye, blocked)) in traffic.Index())
        {
            switch (random.NextDouble() < chaos ? random.Next(8) : -1)
            {
                case 0:
                    continue;
                case 1:
                    rig.Edge(time + shift, $"e{random.Next(1, 6)}", random.Next(2) == 0);
                    break;
                case 2:
                    rig.Edge(time + shift, "motor", random.Next(4) > 0);
                    break;
                case 3:
                    shift += random.GetItems([-5000, -30, -1, 1, 30, 90_000], 1)[0];
                    break;
                case 4:
                    muted = $"e{random.Next(1, 9)}";
                    break;
                case 5 when random.Next(5) == 0:
                    rig.Restart(time + shift);
                    break;
            }

            if (eye != muted)
                rig.Edge(time + shift, eye, blocked);
            rig.Sighting(
                time + shift,
                $"item{index / 6}",
                $"L{(random.NextDouble() < chaos ? random.Next(6) : index % 6)}"
            );
        }

        return traffic[^1].Time + shift + 1;
    }
}
