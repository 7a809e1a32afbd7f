using System.Diagnostics;
using EdgeMonitor.Import;

namespace EdgeMonitor.Benchmarks.Service;

/// <summary>The time that <c>replay</c> takes, against only parsing the same file.</summary>
internal static class ReplayCost
{
    private const int Rows = 5_000_000;
    private const int Sensors = 100;
    private const int Tries = 3;

    public static void Measure()
    {
        using var folder = new TempFolder();
        var readings = folder["clean.csv"];
        File.WriteAllLines(readings, Lines());
        var config = folder.Write("config.yaml", """temperature: [{ match: "*", profile: frozen, defrost: auto }]""");

        var parsing = FastestSeconds(() => Parse(readings));
        var replay = FastestSeconds(() => Child.Run(Repository.Executable, "replay", readings, "--config", config));
        Console.WriteLine(
            $"replay of {Rows:N0} rows: {replay:0.00} s against {parsing:0.00} s for only parsing them, "
                + $"{replay / parsing:0.0} times"
        );
    }

    /// <summary>A freezer's sawtooth with noise, from each sensor once a minute.</summary>
    private static IEnumerable<string> Lines()
    {
        var start = new DateTime(2026, 1, 5, 0, 0, 0, DateTimeKind.Utc);
        var random = new Random(1);
        yield return "time,sensor,value";
        for (var row = 0; row < Rows; row++)
        {
            var minute = row / Sensors;
            var value = -19 + (0.05 * ((minute + row) % 30)) + (0.1 * random.Next(3));
            yield return $"{start.AddMinutes(minute):yyyy-MM-ddTHH:mm:ssZ},t{row % Sensors},{value:0.0}";
        }
    }

    private static void Parse(string path)
    {
        using var file = new SignalFile(path, new(), Console.Error.WriteLine);
        while (file.TryRead(out _))
            continue;
    }

    private static double FastestSeconds(Action work)
    {
        var fastest = double.PositiveInfinity;
        for (var tried = 0; tried < Tries; tried++)
        {
            var watch = Stopwatch.StartNew();
            work();
            fastest = Math.Min(fastest, watch.Elapsed.TotalSeconds);
        }

        return fastest;
    }
}
