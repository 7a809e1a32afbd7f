using EdgeMonitor.Settings;

namespace EdgeMonitor.Detection.ColdChain;

internal sealed record TemperatureOptions(string? FallbackProfile)
{
    public static IReadOnlyList<string> ProfileNames { get; } = ["generic"];

    public static TemperatureOptions Read(ConfigReader root, string? fallbackProfile)
    {
        root.Has("temperature");
        return new(fallbackProfile);
    }
}
