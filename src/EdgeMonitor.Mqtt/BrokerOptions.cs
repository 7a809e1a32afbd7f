using EdgeMonitor.Core.Settings;
using MQTTnet.Formatter;

namespace EdgeMonitor.Mqtt;

/// <summary>
/// How to reach an MQTT broker. With an unknown <paramref name="Version"/>, 5 is tried and then 3.1.1.
/// </summary>
internal sealed record BrokerOptions(
    IReadOnlyList<Uri> Urls,
    string? Username,
    Secret? Password,
    MqttProtocolVersion Version,
    TlsOptions Tls,
    TimeSpan Timeout,
    TimeSpan KeepAlive
)
{
    public static readonly Uri LocalBroker = new("mqtt://127.0.0.1:1883");

    public static BrokerOptions Read(ConfigReader config)
    {
        List<Uri> urls = [.. config.Texts("url").Select(text => ReadUrl(config, text)).OfType<Uri>()];
        if (urls.Count == 0)
            urls.Add(LocalBroker);
        BrokerOptions options = new(
            urls,
            config.Text("username"),
            config.Secret("password"),
            config.Choice(
                "version",
                ("auto", MqttProtocolVersion.Unknown),
                ("3.1.1", MqttProtocolVersion.V311),
                ("5", MqttProtocolVersion.V500)
            ) ?? MqttProtocolVersion.Unknown,
            TlsOptions.Read(config),
            config.Duration("timeout", TimeSpan.FromSeconds(1)) ?? TimeSpan.FromSeconds(20),
            config.Duration("keep_alive", TimeSpan.FromSeconds(1)) ?? TimeSpan.FromSeconds(60)
        );
        if (options.KeepAlive.TotalSeconds > ushort.MaxValue || options.Timeout > TimeSpan.FromHours(1))
            config.Error(null, "keep_alive may be 18h at most, and timeout 1h");
        if (options.Password is not null && options.Username is null)
            config.Error(null, "a password needs a username");
        if (options.Tls.IsSet && !options.Urls.All(IsSecure))
        {
            config.Error(
                "url",
                "certificates are set, but this address is not encrypted; start it with mqtts:// or wss://"
            );
        }
        if (options.Tls.Alpn is not null && options.Urls.Any(url => url.Scheme != "mqtts"))
            config.Error("alpn", "this applies only to addresses that start with mqtts://");
        if (options.Password is not null && options.Urls.Any(url => !IsSecure(url) && !url.IsLoopback))
            config.Warn("url", "the password will cross the network unencrypted; mqtts:// or wss:// would protect it");
        return options;
    }

    public static bool IsSecure(Uri url) => url.Scheme is "mqtts" or "wss";

    /// <summary>The address without its path or query, which can hold a token.</summary>
    public static string Describe(Uri url) => $"{url.Scheme}://{url.Host}:{url.Port}";

    private static Uri? ReadUrl(ConfigReader config, string text)
    {
        // The address is not repeated in these errors, since it may hold a password.
        if (
            !Uri.TryCreate(text, UriKind.Absolute, out var url)
            || url.Scheme is not ("mqtt" or "mqtts" or "ws" or "wss")
            || url.Host.Length == 0
        )
        {
            config.Error(
                "url",
                "expected an address such as mqtt://host:1883, starting with mqtt://, mqtts://, ws:// or wss://"
            );
            return null;
        }

        if (url.UserInfo.Length > 0)
        {
            config.Error("url", "give the login as 'username' and 'password_file', not in the address");
            return null;
        }

        if (url.Port > 0)
            return url;
        const int PlainPort = 1883;
        const int TlsPort = 8883;
        return new UriBuilder(url) { Port = IsSecure(url) ? TlsPort : PlainPort }.Uri;
    }
}
