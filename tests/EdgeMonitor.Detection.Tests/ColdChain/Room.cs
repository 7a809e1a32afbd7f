using EdgeMonitor.Core.Events;

namespace EdgeMonitor.Detection.Tests.ColdChain;

/// <summary>Plays temperature curves into the engine, one after another. Curves take the seconds since their own start.</summary>
internal sealed class Room(string rule = "", double interval = 60, string more = "", int seed = 1)
{
    public const double Minute = 60,
        Hour = 3600,
        Day = 86_400;

    private readonly Random _random = new(seed);

    public EngineRig Rig { get; } = new($"temperature: [{{ {rule} }}]\n{more}");

    /// <summary>The time of the next reading.</summary>
    public double Now { get; private set; }

    /// <summary>The events that call a person.</summary>
    public List<MonitorEvent> Calls => [.. Rig.Events.Where(new CallFilter().IsCall)];

    public static double TimeOf(MonitorEvent happened) => (happened.Time - EngineRig.Epoch).TotalSeconds;

    /// <summary>A defrost that rises steadily for 25 minutes and falls for 25.</summary>
    public static double Defrost(double seconds, double height = 20) =>
        Math.Max(0, height * (1 - Math.Abs((seconds / (25 * Minute)) - 1)));

    /// <summary>A compressor's cycle of half an hour, from -1 to 1.</summary>
    public static double Sawtooth(double seconds) => (4 * Math.Abs((seconds % 1800 / 1800) - 0.5)) - 1;

    public double Noise(double deviation) =>
        deviation * Math.Sqrt(-2 * Math.Log(1 - _random.NextDouble())) * Math.Cos(Math.Tau * _random.NextDouble());

    /// <summary>Returns the time at which the curve started.</summary>
    public double Play(double seconds, Func<double, double> curve, double noise = 0.1) =>
        Play(seconds, noise, ("t1", curve));

    public double Play(double seconds, double noise, params (string Sensor, Func<double, double> Curve)[] probes)
    {
        var (start, count) = (Now, (int)Math.Round(seconds / interval));
        for (var i = 0; i < count; i++)
        {
            foreach (var (sensor, curve) in probes)
                Rig.Reading(start + (i * interval), sensor, Math.Round(curve(i * interval) + Noise(noise), 2));
        }

        Now = start + (count * interval);
        return start;
    }

    /// <summary>An exact value.</summary>
    public double Hold(double seconds, double value) => Play(seconds, _ => value, noise: 0);

    /// <summary>Sets a contact, now.</summary>
    public void Switch(string contact, bool isOn) => Rig.Edge(Now, contact, isOn);

    public void Read(params double[] values) => Array.ForEach(values, value => Hold(interval, value));

    public void Pause(double seconds) => Rig.AdvanceTo(Now += seconds);

    public void Restart(IEnumerable<KeyValuePair<string, byte[]>>? state = null) => Rig.Restart(Now, state);

    public List<MonitorEvent> Of(string kind, Phase? phase = null) => Rig.Of(kind, phase);

    public Phase[] Phases(string kind) => [.. Of(kind).Select(e => e.Phase)];
}

internal static class EventFacts
{
    public static double Number(this MonitorEvent happened, string name) => Assert.IsType<double>(happened.Facts[name]);

    public static string Text(this MonitorEvent happened, string name) => Assert.IsType<string>(happened.Facts[name]);
}
