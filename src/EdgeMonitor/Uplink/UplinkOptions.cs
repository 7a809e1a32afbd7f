using EdgeMonitor.Devices.Mqtt;
using EdgeMonitor.Settings;

namespace EdgeMonitor.Uplink;

/// <summary>The <c>mqtt</c> section. A null <paramref name="TelemetryEvery"/> means no telemetry.</summary>
internal sealed record UplinkOptions(BrokerOptions Broker, string? ClientId, bool TakesCommands, bool AnnouncesToHomeAssistant, TimeSpan StatusEvery, TimeSpan? TelemetryEvery, Secret Fingerprint)
{
    public static UplinkOptions Read(ConfigReader config, EmbeddedBrokerOptions? embedded)
    {
        var broker = BrokerOptions.Read(config);
        if (embedded is not null && !config.Has("url"))
            broker = broker with { Urls = [embedded.LocalUrl], Username = embedded.Username, Password = embedded.Password };

        if (config.Flag("home_assistant") == true && config.IsOff("telemetry_every"))
            config.Error("home_assistant", "Home Assistant is fed by the telemetry, so telemetry_every cannot be off");

        // A renewed password or certificate changes the files and not the configuration.
        var outside = $"{broker.Urls[0]} {broker.Username} {broker.Password?.Value} {broker.Tls.Identity?.Thumbprint} {string.Concat(broker.Tls.Authorities?.Select(authority => authority.Thumbprint) ?? [])}";
        return new(
            broker,
            config.Text("client_id"),
            config.Flag("commands") ?? false,
            config.Flag("home_assistant") ?? false,
            config.Duration("status_every", TimeSpan.FromSeconds(1)) ?? TimeSpan.FromMinutes(1),
            config.IsOff("telemetry_every") ? null : config.Duration("telemetry_every", TimeSpan.FromSeconds(1)) ?? TimeSpan.FromMinutes(1),
            new(config.Fingerprint().Value + outside));
    }
}
