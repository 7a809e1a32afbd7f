using System.Diagnostics;
using System.Globalization;
using EdgeMonitor.Core.Settings;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection;

namespace EdgeMonitor.Benchmarks.Conveyor;

/// <summary>
/// The detectors' time for each signal of some plants against that of a straight belt, and their memory through a jam
/// of a day.
/// </summary>
internal static class PlantCost
{
    private const string Reference = "straight";

    // The least of several rounds leaves out the compiler's warming up and other work on the machine.
    private const int Rounds = 5;
    private const int SecondsInDay = 86_400;

    /// <param name="args">A folder in which each plant is a NAME.csv and a NAME.yaml.</param>
    public static int Run(string[] args)
    {
        if (args is not [var folder] || !File.Exists(Path.Combine(folder, $"{Reference}.csv")))
        {
            Console.Error.WriteLine(
                $"Usage: plants FOLDER, which holds NAME.csv and NAME.yaml for '{Reference}' and others"
            );
            return 2;
        }

        CompareTimes(folder);
        Console.WriteLine("\n| Jam | kB after an hour | After a day | Events |\n|---|---|---|---|");
        MeasureJam("Eyes", "conveyors: [{ eyes: [a, b] }]", Pulse);
        MeasureJam("Identified items", "", (time, item, place) => [Signal.Sighting(time, $"item{item}", place)]);
        return 0;
    }

    private static void CompareTimes(string folder)
    {
        var plants = Directory
            .GetFiles(folder, "*.csv")
            .Order()
            .ToDictionary(path => Path.GetFileNameWithoutExtension(path), ReadSignals);
        var least = plants.Keys.ToDictionary(name => name, _ => double.PositiveInfinity);
        for (var round = 0; round < Rounds; round++)
        {
            foreach (var (name, signals) in plants)
            {
                var engine = EngineFor(File.ReadAllText(Path.Combine(folder, $"{name}.yaml")), () => { });
                var start = Stopwatch.GetTimestamp();
                signals.ForEach(signal => engine.Process(signal));
                least[name] = Math.Min(least[name], Stopwatch.GetElapsedTime(start).TotalNanoseconds / signals.Count);
            }
        }

        Console.WriteLine("| Plant | Signals | ns for each | Against the straight belt |\n|---|---|---|---|");
        foreach (var (name, nanoseconds) in least)
        {
            Console.WriteLine(
                $"| {name} | {plants[name].Count} | {nanoseconds:0} | {nanoseconds / least[Reference]:0.0} |"
            );
        }
    }

    // After an hour nothing arrives any more, while an item still enters about every half second.
    private static void MeasureJam(string name, string yaml, Func<Instant, int, string, Signal[]> pass)
    {
        const int ItemsInHour = 7200;
        const int ItemsInside = 20;
        var events = 0;
        var empty = GC.GetTotalMemory(forceFullCollection: true);
        var engine = EngineFor(yaml, () => events++);
        var afterAnHour = 0L;
        for (var item = 0; item < ItemsInHour + (2 * SecondsInDay); item++)
        {
            Feed(item, item, "a", delay: 0);
            if (item is >= ItemsInside and < ItemsInHour)
                Feed(item, item - ItemsInside, "b", delay: 0.25);
            if (item == 2 * ItemsInHour)
                afterAnHour = GC.GetTotalMemory(forceFullCollection: true) - empty;
        }

        var afterADay = GC.GetTotalMemory(forceFullCollection: true) - empty;
        GC.KeepAlive(engine);
        Console.WriteLine($"| {name} | {afterAnHour / 1000} | {afterADay / 1000} | {events} |");

        void Feed(int step, int item, string place, double delay)
        {
            var jitter = 0.1 * (item * 0.618 % 1);
            foreach (var signal in pass(Instant.FromSeconds((step / 2.0) + delay + jitter), item, place))
                engine.Process(signal);
        }
    }

    private static Signal[] Pulse(Instant time, int item, string eye) =>
        [Signal.Edge(time, eye, blocked: true), Signal.Edge(time.AddSeconds(0.1), eye, blocked: false)];

    private static Engine EngineFor(string yaml, Action onEvent) =>
        new(ConfigReader.Read(yaml, root => DetectionOptions.Read(root)).Value, _ => onEvent());

    private static List<Signal> ReadSignals(string path) => [.. File.ReadLines(path).Skip(1).Select(ParseRow)];

    private static Signal ParseRow(string row) =>
        row.Split(',') switch
        {
            [var time, var eye, var level] => Signal.Edge(ParseTime(time), string.Intern(eye), level == "1"),
            [var item, var time, var place, ""] => Signal.Sighting(ParseTime(time), item, string.Intern(place)),
            [var item, var time, var place, var bound] => Signal.Sighting(
                ParseTime(time),
                item,
                string.Intern(place),
                string.Intern(bound)
            ),
            _ => throw new FormatException($"expected time,eye,blocked or id,timestamp,location,destination: {row}"),
        };

    private static Instant ParseTime(string text) =>
        Instant.From(DateTimeOffset.Parse(text, CultureInfo.InvariantCulture));
}
