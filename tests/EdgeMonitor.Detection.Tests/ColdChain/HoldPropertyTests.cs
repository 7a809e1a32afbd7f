using EdgeMonitor.Core.Events;
using static EdgeMonitor.Detection.Tests.ColdChain.Room;

namespace EdgeMonitor.Detection.Tests.ColdChain;

/// <summary>Whatever holds and incidents decide, warm goods are never left with nobody called.</summary>
public class HoldPropertyTests
{
    private const double Interval = 5 * Minute;
    private const double Limit = -15;
    private const double Cap = 2 * Hour;

    private static readonly double[] Levels = [-22, -20, -20, -20, -17, -15.2, -14.5, -10, -3, 8];
    private static readonly double[] Lengths = [10 * Minute, 40 * Minute, 90 * Minute, 3 * Hour, 9 * Hour, 30 * Hour];

    [Theory]
    [InlineData("profile: frozen, defrost: auto")]
    [InlineData("profile: frozen, defrost: auto, zone: z, door: door")]
    [InlineData("profile: deep-frozen, defrost: auto, zone: z")]
    [InlineData("profile: frozen, defrost: auto, cooling: off")]
    [InlineData("profile: frozen, defrost: { contact: heater }, compressor: motor, zone: z")]
    public void Past_the_cap_a_critical_call_has_been_made_and_an_alarm_that_calls_still_stands(string rule)
    {
        for (var seed = 1; seed <= 4; seed++)
            Live(new Room($"{rule}, stuck_after: off", Interval), new Random(seed), $"seed {seed}");
    }

    private static void Live(Room room, Random random, string trial)
    {
        Probe[] probes = [new("a"), new("b")];
        List<KeyValuePair<string, byte[]>> stored = [];
        while (room.Now < 25 * Day)
        {
            foreach (var probe in probes)
                probe.Step(room, random);
            foreach (var probe in probes.Where(probe => room.Now - probe.WarmSince > Cap + Interval))
                AssertCalled(room, probe, $"{trial}, {probe.Name} at {room.Now / Hour:0.00} h");
            room.Pause(Interval);

            if (random.Next(40) == 0)
                room.Switch(random.GetItems(["door", "heater", "motor"], 1)[0], random.Next(3) == 0);
            if (random.Next(3) == 0 || stored.Count == 0)
                stored = [.. room.Rig.Engine.SaveState()];
            if (random.Next(150) == 0)
                CutPower(room, probes, stored);
        }

        Assert.Contains(room.Rig.Events, e => e.Facts["suppressed_by"] is not null);
    }

    // The stored state may be some readings old, and that much of a delay is lost.
    private static void CutPower(Room room, Probe[] probes, List<KeyValuePair<string, byte[]>> stored)
    {
        room.Restart(stored);
        foreach (var probe in probes)
            probe.WarmSince = Math.Max(probe.WarmSince, room.Now);
    }

    private static void AssertCalled(Room room, Probe probe, string where)
    {
        var calling = room.Rig.Engine.Sink.ActiveAlarms.Where(alarm =>
            alarm.IsCalling && (alarm.Subject == probe.Name || alarm.Subject == "z")
        );
        var incidents = calling.Select(alarm => alarm.Incident).ToList();
        Assert.True(incidents.Count > 0, $"no alarm calls: {where}");
        var critical = room.Rig.Events.FindLast(e =>
            e.Severity == Severity.Critical && incidents.Contains(e.Facts["incident"])
        );
        Assert.True(critical is not null, $"no critical call: {where}");
    }

    /// <summary>Moves from one level to another, at once or slowly.</summary>
    private sealed class Probe(string name)
    {
        private double _value = -20;
        private double _target;
        private double _share;
        private double _until;

        public string Name => name;

        public double WarmSince { get; set; } = double.PositiveInfinity;

        public void Step(Room room, Random random)
        {
            if (room.Now >= _until)
            {
                _target = random.GetItems(Levels, 1)[0];
                _share = random.GetItems([1, 0.3, 0.02], 1)[0];
                _until = room.Now + random.GetItems(Lengths, 1)[0];
            }

            _value += (_target - _value) * _share;
            var reading = Math.Round(_value + room.Noise(0.15), 1);
            room.Rig.Reading(room.Now, name, reading);
            WarmSince = reading > Limit ? Math.Min(WarmSince, room.Now) : double.PositiveInfinity;
        }
    }
}
