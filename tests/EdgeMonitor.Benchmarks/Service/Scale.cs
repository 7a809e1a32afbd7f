using System.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Storage;

namespace EdgeMonitor.Benchmarks.Service;

/// <summary>How CPU and memory change with ten times the sensors, the history and the segments.</summary>
internal static class Scale
{
    private const int Factor = 10;
    private const int Sensors = 1000;
    private const int HistoryBytes = 6_400_000;
    private const int Belts = 20;
    private const int EyesOnABelt = 6;
    private const int Edges = 2_400_000;
    private const int BytesInAMegabyte = 1 << 20;

    public static void Measure()
    {
        var few = SensorCost(Sensors, HistoryBytes);
        Report("sensor", Sensors, few, SensorCost(Factor * Sensors, HistoryBytes));
        var longer = SensorCost(Sensors, Factor * HistoryBytes);
        Console.WriteLine(
            $"ten times the history: {longer.Cpu / few.Cpu:0.00} times the CPU, "
                + $"{longer.Megabytes / few.Megabytes:0.00} times the memory"
        );
        Report("segment", Belts * (EyesOnABelt - 1), SegmentCost(Belts), SegmentCost(Factor * Belts));
    }

    private static void Report(string what, int fewCount, Cost few, Cost many)
    {
        var bytesEach = (many.Megabytes - few.Megabytes) * BytesInAMegabyte / ((Factor - 1) * fewCount);
        Console.WriteLine(
            $"ten times the {what}s: {many.Cpu:0.00} µs against {few.Cpu:0.00} µs, {many.Cpu / few.Cpu:0.00} times; "
                + $"{bytesEach:N0} bytes a {what}"
        );
    }

    private static Cost SensorCost(int sensors, int historyBytes)
    {
        const int BlockLines = 100_000;
        const int WarmUpBlocks = 20;
        const int Blocks = 100;
        using var bench = new Bench();
        StoreHistory(bench.Folder[$"data/{StoreFormat.FileName}"], historyBytes);
        var service = bench.Start();
        var lines = Bench.Readings(sensors, BlockLines);
        bench.Load(service, lines, WarmUpBlocks);
        var cpu = bench.Load(service, lines, Blocks);
        return new(cpu.TotalMicroseconds / Blocks / BlockLines, service.PeakMegabytes);
    }

    private static void StoreHistory(string path, int bytes)
    {
        var packer = new ReadingPacker();
        while (!packer.IsFull)
            packer.Add("t1", 0, -18);
        var block = packer.ToBlock(Instant.From(DateTimeOffset.UtcNow))!;
        using var store = StoreFile.OpenToWrite(path);
        store.Database.Atomically(() =>
        {
            for (var stored = 0; stored < bytes; stored += block.Packed.Count)
                store.Append(block);
        });
    }

    /// <summary>The edges carry their own times, so that they can be sent flat out.</summary>
    private static Cost SegmentCost(int belts)
    {
        using var bench = new Bench();
        var service = bench.Start($"conveyors: [{string.Join(", ", Enumerable.Range(0, belts).Select(BeltSettings))}]");
        var edges = EdgesOfOneBelt(items: Edges / belts / EyesOnABelt / 2).OrderBy(edge => edge.At).ToList();
        var lines = new StringBuilder();
        foreach (var (at, eye, level) in edges)
        {
            for (var belt = 0; belt < belts; belt++)
                lines.Append($$"""{"eye":"b{{belt}}e{{eye}}","blocked":{{level}},"time":{{at:0.000}}}""").Append('\n');
        }

        var cpu = bench.Load(service, Encoding.ASCII.GetBytes(lines.ToString()), times: 1);
        return new(cpu.TotalMicroseconds / edges.Count / belts, service.PeakMegabytes);
    }

    private static string BeltSettings(int belt)
    {
        var eyes = Enumerable.Range(0, EyesOnABelt).Select(eye => $"b{belt}e{eye}");
        return $"{{ eyes: [{string.Join(", ", eyes)}] }}";
    }

    private static IEnumerable<(double At, int Eye, string Level)> EdgesOfOneBelt(int items)
    {
        const double TransitSeconds = 15;
        var random = new Random(1);
        double entered = DateTimeOffset.UtcNow.AddDays(-1).ToUnixTimeSeconds();
        for (var item = 0; item < items; item++)
        {
            entered += 2 + (4 * random.NextDouble());
            for (var eye = 0; eye < EyesOnABelt; eye++)
            {
                var due = entered + (TransitSeconds * eye);
                yield return (due + (0.05 * random.NextDouble()), eye, "true");
                yield return (due + 1, eye, "false");
            }
        }
    }

    /// <summary>CPU is in microseconds for each signal.</summary>
    private readonly record struct Cost(double Cpu, double Megabytes);
}
