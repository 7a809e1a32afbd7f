using EdgeMonitor.Configuration;
using EdgeMonitor.Core.Settings;
using EdgeMonitor.Devices.Sources;

namespace EdgeMonitor.Demo;

/// <summary>Where a demo keeps its data and listens.</summary>
internal sealed record DemoSettings(string DataFolder, int BrokerPort, int HttpPort)
{
    /// <param name="detectors">The YAML that says what is watched.</param>
    public static GatewayOptions For(ISource simulation, DemoSettings settings, string detectors)
    {
        var (options, problems) = ConfigReader.Read(
            $$"""
            gateway: demo
            data: '{{settings.DataFolder.Replace("'", "''", StringComparison.Ordinal)}}'
            time_zone: local
            broker: { listen: {{settings.BrokerPort}} }
            http: { listen: {{settings.HttpPort}} }
            log: { folder: off }
            store: { max_size: 32MB }
            mqtt: { telemetry_every: 10m }
            {{detectors}}
            """,
            root => GatewayOptions.Read(root, null)
        );
        if (problems is [var problem, ..])
            throw new InvalidOperationException(problem.Message);
        return options with { Sources = [new("site", new SourceType("demo", _ => simulation), simulation, new(""))] };
    }
}
