using EdgeMonitor.Detection.ColdChain;
using EdgeMonitor.Detection.ColdChain.Rules;
using EdgeMonitor.Detection.Conveyor;
using EdgeMonitor.Settings;

namespace EdgeMonitor.Detection;

/// <summary>The part of the configuration that the engine needs.</summary>
internal sealed record DetectionOptions(TimeZoneInfo Zone, TemperatureOptions Temperature, ConveyorOptions Conveyors)
{
    /// <param name="fallbackProfile">The profile for sensors that no rule matches.</param>
    public static DetectionOptions Read(ConfigReader root, string? fallbackProfile = null) => new(
        root.Value("time_zone", "a time zone such as Europe/Berlin", FindZone) ?? TimeZoneInfo.Utc,
        TemperatureOptions.Read(root, fallbackProfile),
        ConveyorOptions.Read(root));

    /// <summary>Whether the configuration asks for a sensor by its name, or by a pattern that is more than a bare wildcard.</summary>
    public bool Names(string sensor) => Temperature.Rules.Any(rule =>
        rule.Named.Any(named => named.Id == sensor) || rule.Patterns.Any(pattern => pattern != "*" && NamePattern.Matches(pattern, sensor)));

    public static TimeZoneInfo? FindZone(string name) =>
        name == "local" ? TimeZoneInfo.Local : TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone) ? zone : null;
}
