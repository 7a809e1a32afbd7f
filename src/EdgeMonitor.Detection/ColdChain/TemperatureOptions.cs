using EdgeMonitor.Detection.ColdChain.Causes;
using EdgeMonitor.Detection.ColdChain.Rules;
using EdgeMonitor.Settings;

namespace EdgeMonitor.Detection.ColdChain;

/// <summary>The keys <c>temperature</c> and <c>causes</c>.</summary>
/// <param name="Fallback">The rule for sensors that no other matches.</param>
internal sealed record TemperatureOptions(IReadOnlyList<SensorRule> Rules, SensorRule Fallback, CauseTable Causes)
{
    public static IReadOnlyList<string> ProfileNames => Profiles.Names;

    /// <summary>How many sensors are watched besides those that the rules name.</summary>
    public int MaxUnnamedSensors { get; init; } = 20_000;

    public static TemperatureOptions Read(ConfigReader root, string? fallbackProfile) =>
        new(root.List("temperature", new RuleReader().Read), Profiles.Get(fallbackProfile), new(root.List("causes", CauseRule.Read)));

    public SensorRule RuleFor(string id) => Rules.FirstOrDefault(rule => rule.Matches(id)) ?? Fallback;
}
