using EdgeMonitor.Detection;
using EdgeMonitor.Settings;

namespace EdgeMonitor.Configuration;

/// <summary>The whole configuration.</summary>
internal sealed record GatewayOptions(string Gateway, DetectionOptions Detection)
{
    public static GatewayOptions Read(ConfigReader root, string? fallbackProfile) => new(
        root.Text("gateway") ?? Environment.MachineName,
        DetectionOptions.Read(root, fallbackProfile));
}
