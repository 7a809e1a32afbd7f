using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;
using EdgeMonitor.Devices.Posix;

namespace EdgeMonitor.Benchmarks.Service;

/// <summary>
/// The reefer template with ten sensors and a GPS receiver, on TLS to Mosquitto. It is for a network namespace that has
/// no other traffic, and follows the messages in the broker's log, since a subscriber would add to the count.
/// </summary>
internal sealed class MeteredGateway : IDisposable
{
    private const int Sensors = 10;

    private readonly TempFolder _folder = new();
    private readonly PseudoTerminal _probes = new();
    private readonly Child _receiver;
    private readonly Child _service;
    private readonly Timer _readings;

    /// <param name="periods">Replace the template's values of these keys.</param>
    public MeteredGateway(params (string Key, string Value)[] periods)
    {
        var port = Mosquitto.FreePort();
        WriteCertificates();
        Broker = new Mosquitto(
            $"""
            log_type all
            listener {port} 127.0.0.1
            allow_anonymous true
            cafile {_folder["ca.crt"]}
            certfile {_folder["broker.crt"]}
            keyfile {_folder["broker.key"]}
            """
        ).Start();
        _receiver = Child.EdgeMonitor("simulate", "gps", "--path", _folder["gps"]);
        _receiver.WaitForLine("port:");

        var config = Template
            .Replace("/dev/serial/by-id/usb-example", _probes.Path)
            .Replace("\nsources:", $"\ndata: {_folder["data"]}\nsources:\n  - {{ type: gps, port: {_folder["gps"]} }}")
            .Replace("\ntemperature:", "\ntemperature:\n  - { match: \"alarm*\", limits: [{ above: -15, for: 0s }] }")
            .Replace("mqtt://127.0.0.1:1883", $"mqtts://127.0.0.1:{port}\n  ca_file: {_folder["ca.crt"]}");
        foreach (var (key, value) in periods)
            config = Regex.Replace(config, $@"{key}: \w+", $"{key}: {value}");
        _service = Child.EdgeMonitor("run", "--config", _folder.Write("edgemonitor.yaml", config));
        _service.WaitForLine("mqtt: connected");
        _service.WaitForLine(": reading", count: 2);
        _readings = new(_ => SendReadings(), null, TimeSpan.Zero, TimeSpan.FromSeconds(1));
    }

    public static string Template { get; } =
        string.Join('\n', Child.Run(Repository.Executable, "init", "reefer", "--out", "-"));

    /// <summary>Of all IP packets, with their headers. On loopback both directions are sent from here.</summary>
    public static long Bytes
    {
        get
        {
            var rows = File.ReadLines("/proc/net/netstat").Select(line => line.Split(' '));
            var table = rows.Where(row => row[0] == "IpExt:").ToList();
            return long.Parse(table[1][Array.IndexOf(table[0], "OutOctets")]);
        }
    }

    public Mosquitto Broker { get; }

    public void Send(string line) => _probes.Write($"{line}\n");

    public void Dispose()
    {
        _readings.DisposeAsync().AsTask().Wait();
        _service.Dispose();
        _receiver.Dispose();
        _probes.Dispose();
        Broker.Dispose();
        _folder.Dispose();
    }

    private void SendReadings()
    {
        for (var sensor = 0; sensor < Sensors; sensor++)
            Send($"trailer-air-{sensor},{-20.5 + Random.Shared.NextDouble():0.00}");
    }

    /// <summary>Two certificates with large keys, which weigh about as much as a public authority's chain.</summary>
    private void WriteCertificates()
    {
        const int KeyBits = 4096;
        var now = DateTimeOffset.UtcNow;
        using RSA authorityKey = RSA.Create(KeyBits),
            brokerKey = RSA.Create(KeyBits);
        var request = Request("CN=authority", authorityKey);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(true, false, 0, true));
        using var authority = request.CreateSelfSigned(now.AddDays(-2), now.AddDays(9));

        SubjectAlternativeNameBuilder names = new();
        names.AddIpAddress(IPAddress.Loopback);
        request = Request("CN=broker", brokerKey);
        request.CertificateExtensions.Add(names.Build());
        using var broker = request.Create(authority, now.AddDays(-1), now.AddDays(8), [1]);

        _folder.Write("ca.crt", authority.ExportCertificatePem());
        _folder.Write("broker.crt", broker.ExportCertificatePem());
        _folder.Write("broker.key", brokerKey.ExportPkcs8PrivateKeyPem());

        static CertificateRequest Request(string name, RSA key) =>
            new(name, key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
    }
}
