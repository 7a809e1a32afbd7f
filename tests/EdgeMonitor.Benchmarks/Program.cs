// Each benchmark takes its own arguments, prints its figures and returns an exit code.
SortedDictionary<string, Func<string[], int>> benchmarks = new()
{
    ["qod"] = EdgeMonitor.Benchmarks.ColdChain.QodComparison.Run,
    ["temperature"] = EdgeMonitor.Benchmarks.ColdChain.TemperatureCost.Run,
    ["analyze"] = EdgeMonitor.Benchmarks.Analysis.AnalyzeBenchmark.Run,
    ["plants"] = EdgeMonitor.Benchmarks.Conveyor.PlantCost.Run,
    ["papers"] = EdgeMonitor.Benchmarks.Methods.PaperShapes.Run,
    ["lstm"] = EdgeMonitor.Benchmarks.Methods.LstmSpeed.Run,
    ["peers"] = EdgeMonitor.Benchmarks.Service.Comparison.Run,
    ["fleet"] = EdgeMonitor.Benchmarks.Service.Fleet.Run,
    ["traffic"] = EdgeMonitor.Benchmarks.Service.Fleet.Traffic,
    ["mobile"] = EdgeMonitor.Benchmarks.Service.MobileData.Run,
    ["memory"] = EdgeMonitor.Benchmarks.Service.Footprint.Memory,
    ["idle"] = EdgeMonitor.Benchmarks.Service.Footprint.Idle,
    ["wear"] = EdgeMonitor.Benchmarks.Service.Endurance.Wear,
    ["backlog"] = EdgeMonitor.Benchmarks.Service.Endurance.Drain,
    ["soak"] = EdgeMonitor.Benchmarks.Service.Endurance.Soak,
};

if (args is [var name, .. var rest] && benchmarks.TryGetValue(name, out var run))
    return run(rest);
Console.Error.WriteLine(
    $"Usage: dotnet run -c Release --project tests/EdgeMonitor.Benchmarks -- {string.Join('|', benchmarks.Keys)}"
);
return 2;
