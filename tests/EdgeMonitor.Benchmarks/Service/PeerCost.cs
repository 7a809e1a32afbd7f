namespace EdgeMonitor.Benchmarks.Service;

/// <summary>CPU for each reading and peak memory, against Node-RED's on the same lines.</summary>
internal static class PeerCost
{
    private const int Sensors = 1000;
    private const int BlockLines = 100_000;
    private const int PacedRounds = 200;

    private static readonly TimeSpan RoundPause = TimeSpan.FromMilliseconds(100);

    private static readonly string[] DashboardPaths =
    [
        "/",
        "/api/overview?sensors=12",
        "/api/readings?sensor=t1",
        "/api/events",
    ];

    public static void Measure()
    {
        using Bench theirs = new();
        using Bench ours = new();
        Cost peer;
        using (var nodeRed = NodeRed.Start(theirs))
            peer = CostOf(theirs, nodeRed, flatBlocks: 3, browsed: []);
        var own = CostOf(ours, ours.Start(), flatBlocks: 100, DashboardPaths);

        Report("flat out", own.Flat, peer.Flat);
        Report("at 10,000 a second", own.Paced, peer.Paced);
        Console.WriteLine(
            $"peak memory, with the dashboard used: {own.Megabytes:0.0} MB against {peer.Megabytes:0} MB, "
                + $"{own.Megabytes / peer.Megabytes:0.00}"
        );
    }

    private static Cost CostOf(Bench bench, Child consumer, int flatBlocks, string[] browsed)
    {
        var block = Bench.Readings(Sensors, BlockLines);
        bench.Load(consumer, block, times: 1);
        foreach (var path in browsed)
            bench.Get(path);
        var paced = bench.Load(consumer, Bench.Readings(Sensors, Sensors), PacedRounds, RoundPause);
        var flat = bench.Load(consumer, block, flatBlocks);
        return new(
            flat.TotalMicroseconds / flatBlocks / BlockLines,
            paced.TotalMicroseconds / PacedRounds / Sensors,
            consumer.PeakMegabytes
        );
    }

    private static void Report(string pace, double own, double peer) =>
        Console.WriteLine(
            $"CPU per reading, {pace}: {own:0.00} µs against Node-RED's {peer:0.0} µs, 1/{peer / own:0.0}"
        );

    /// <summary>CPU is in microseconds for each reading.</summary>
    private readonly record struct Cost(double Flat, double Paced, double Megabytes);
}
