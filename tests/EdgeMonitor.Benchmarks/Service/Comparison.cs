namespace EdgeMonitor.Benchmarks.Service;

/// <summary>
/// The product against a peer and against bare baselines, as ratios in one run. Arguments choose among its parts.
/// </summary>
internal static class Comparison
{
    public static int Run(string[] args)
    {
        (string Name, Action Measure)[] parts =
        [
            ("node-red", PeerCost.Measure),
            ("latency", Latency.Measure),
            ("replay", ReplayCost.Measure),
            ("scale", Scale.Measure),
            ("idle", () => Footprint.Idle([])),
        ];
        Console.WriteLine($"{Repository.Executable}, {Environment.ProcessorCount} cores");
        foreach (var (_, measure) in parts.Where(part => args.Length == 0 || args.Contains(part.Name)))
            measure();
        return 0;
    }
}
