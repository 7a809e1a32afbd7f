using System.Security.Cryptography.X509Certificates;
using System.Text.Json.Nodes;
using EdgeMonitor.Configuration;
using EdgeMonitor.Detection.ColdChain;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Devices.Posix;
using EdgeMonitor.Devices.Serial;
using EdgeMonitor.Devices.Sources;
using EdgeMonitor.Devices.Wire;
using EdgeMonitor.Service;

namespace EdgeMonitor.Terminal;

/// <summary>What one check found. Anything but a good one comes with its fix.</summary>
internal sealed record Finding(Tone Tone, string Topic, string Text, string? Fix = null);

/// <summary>Checks what a gateway needs, without opening a device or publishing anything.</summary>
internal sealed class Doctor(GatewayOptions options)
{
    private static readonly TimeSpan ExpiryWarning = TimeSpan.FromDays(30);
    private static readonly DateTime BeforeThisRelease = new(2026, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    public async IAsyncEnumerable<Finding> ExamineAsync()
    {
        var (status, service) = await AskServiceAsync();
        foreach (var finding in service)
            yield return finding;
        if (options.Sources.Count == 0)
        {
            yield return new(
                Tone.Caution,
                "sources",
                "none is configured",
                "add one under 'sources'; 'edgemonitor init' writes an example"
            );
        }
        foreach (var source in options.Sources)
        {
            yield return Examine(
                source,
                status?["sources"]?.AsArray().FirstOrDefault(running => (string?)running?["name"] == source.Name)
            );
        }
        foreach (var finding in await ExamineRulesAsync(isRunning: status is not null))
            yield return finding;
        yield return ExamineClock();
        yield return ExamineDisk(status);
        foreach (var finding in OutputFindings.Of(options, status))
            yield return finding;
        if (options.Uplink is not { } uplink)
            yield break;

        var tls = uplink.Broker.Tls;
        foreach (var certificate in tls.Authorities?.Append(tls.Identity) ?? [tls.Identity])
        {
            if (certificate is not null)
                yield return Examine(certificate);
        }

        foreach (var url in uplink.Broker.Urls)
        {
            // The embedded broker is there only while the service runs.
            if (status is null && url == uplink.Embedded?.LocalUrl)
                continue;
            foreach (var finding in await BrokerCheck.ExamineAsync(uplink.Broker, url))
                yield return finding;
        }
    }

    private static Finding Examine(SourceOptions source, JsonNode? running)
    {
        var topic = $"source {source.Name}";
        var place = source.Source.Place;
        if (running is not null && (bool)running["connected"]!)
        {
            var signals = (long)running["signals"]!;
            var rejected = (long)running["rejected"]!;
            if (rejected > signals)
            {
                return new(
                    Tone.Bad,
                    topic,
                    $"most of what {place} sends is unusable",
                    "check the baud rate and the wiring with 'edgemonitor probe'"
                );
            }
            if (signals == 0)
            {
                return new(
                    Tone.Caution,
                    topic,
                    $"{place} is open but has sent nothing",
                    "check the device's power and wiring"
                );
            }
            return new(Tone.Good, topic, $"reading {place}");
        }

        var node = source.DeviceNode;
        if (node is not null && !Path.Exists(node))
        {
            var ports = "";
            if (source.SourceType.FixedNode is null && Directory.Exists(PortNames.ById))
                ports = $"; this machine has {string.Join(", ", Directory.GetFiles(PortNames.ById))}";
            return new(
                Tone.Bad,
                topic,
                $"{node} does not exist",
                $"plug the device in, enable its interface, or correct the configuration{ports}"
            );
        }

        if (running is null && node is not null && !Directory.Exists(node) && !Libc.CanWrite(node))
        {
            return new(
                Tone.Bad,
                topic,
                $"{Environment.UserName} may not open {node}",
                $"sudo adduser {Environment.UserName} {DeviceAccess.UsualGroup(node)}, and log in again"
            );
        }
        if (running is not null)
        {
            return new(
                Tone.Bad,
                topic,
                $"{running["problem"] ?? "it does not answer"}",
                "check the device's power, wiring and address"
            );
        }
        if (node is null)
            return new(Tone.Plain, topic, $"{place} is checked only while the service runs");
        return new(Tone.Good, topic, $"{node} can be opened");
    }

    // A bus can be sound while one of its probes does not answer.
    private static IEnumerable<Finding> FaultySensors(JsonNode overview) =>
        overview["alarms"]!
            .AsArray()
            .Where(alarm => (string?)alarm!["kind"] == Kinds.Sensor && (bool)alarm["active"]!)
            .Select(alarm => new Finding(
                Tone.Caution,
                "sensors",
                $"{alarm!["message"]}",
                "check its power, its wiring, its address and its name"
            ));

    private static Finding ExamineClock()
    {
        if (DateTime.UtcNow < BeforeThisRelease)
        {
            return new(
                Tone.Bad,
                "clock",
                $"it says {DateTime.UtcNow:yyyy-MM-dd}, so events are misdated and certificates are refused",
                "sudo timedatectl set-ntp true; with no network, fit a real-time clock"
            );
        }
        if (GatewayClock.IsSynchronised())
            return new(Tone.Good, "clock", "synchronised");
        return new(
            Tone.Caution,
            "clock",
            $"not synchronised; it says {DateTime.UtcNow:yyyy-MM-dd HH:mm} UTC",
            "sudo timedatectl set-ntp true; with no network, fit a real-time clock"
        );
    }

    private static Finding Examine(X509Certificate2 certificate)
    {
        var left = certificate.NotAfter - DateTime.Now;
        var name = certificate.GetNameInfo(X509NameType.SimpleName, forIssuer: false);
        if (certificate.NotBefore > DateTime.Now)
        {
            return new(
                Tone.Bad,
                "certificate",
                $"{name} is not valid before {certificate.NotBefore:yyyy-MM-dd}",
                "set the clock"
            );
        }
        if (left > ExpiryWarning)
            return new(Tone.Good, "certificate", $"{name} is valid until {certificate.NotAfter:yyyy-MM-dd}");
        const string Renew = "renew it, and reload the service";
        if (left > TimeSpan.Zero)
            return new(Tone.Caution, "certificate", $"{name} expires on {certificate.NotAfter:yyyy-MM-dd}", Renew);
        return new(Tone.Bad, "certificate", $"{name} expired on {certificate.NotAfter:yyyy-MM-dd}", Renew);
    }

    private async Task<(JsonNode?, List<Finding>)> AskServiceAsync()
    {
        try
        {
            using var client = new ServiceClient(options.DataFolder);
            var status = await client.AskAsync("/api/status");
            if ((string?)status["state"] == "online")
                return (status, [new(Tone.Good, "service", "running")]);
            const string Restart = "sudo systemctl restart edgemonitor, and check the card";
            return (status, [new(Tone.Bad, "service", "its engine or its disk is stalled", Restart)]);
        }
        catch (IOException error)
        {
            const string Start = "sudo systemctl start edgemonitor, or 'edgemonitor run'; if it is running, use sudo";
            var cause = error.Message.Split(';')[0];
            List<Finding> findings = [new(Tone.Caution, "service", cause, Start)];

            // A service that is merely out of reach holds its own ports.
            if (error is NoServiceException)
                findings.AddRange(ListenerFindings.Of(options));
            return (null, findings);
        }
    }

    private async Task<IEnumerable<Finding>> ExamineRulesAsync(bool isRunning)
    {
        if (isRunning)
        {
            try
            {
                using var client = new ServiceClient(options.DataFolder);
                var overview = await client.AskAsync("/api/overview?sensors=0");
                return [.. FaultySensors(overview), .. CoverageFindings.Of(overview)];
            }
            catch (IOException)
            {
                // The configuration alone still tells something.
            }
        }

        // Most sources do not name their sensors, so a rule is only called idle beside a sensor that lacks one.
        var temperature = options.LiveDetection.Temperature;
        var coverage = RuleCoverage.Of(temperature, temperature.Expected.Select(sensor => (sensor.Id, sensor.Measure)));
        if (coverage.UnwatchedSensors.Count > 0)
            return CoverageFindings.Of(coverage, coverage.UnwatchedSensors.Count);
        return [];
    }

    private Finding ExamineDisk(JsonNode? status)
    {
        var folder = options.DataFolder;
        while (!Path.Exists(folder))
            folder = Path.GetDirectoryName(folder)!;
        if (!Directory.Exists(folder))
            return new(Tone.Bad, "disk", $"{folder} is not a folder", "set 'data' to a folder");
        var free = new DriveInfo(folder).AvailableFreeSpace;
        var needed = options.Store.MaxBytes - ((long?)status?["store"]?["bytes"] ?? 0);
        if (status?["store"]?["problem"] is { } problem)
        {
            return new(
                Tone.Bad,
                "disk",
                $"the store cannot be written: {problem}",
                "free some space; if the card has turned read-only, replace it"
            );
        }
        if (status is null && !Libc.CanWrite(folder))
        {
            return new(
                Tone.Bad,
                "disk",
                $"{Environment.UserName} cannot write to {folder}",
                "run as the service's user, or set 'data' to a folder of your own"
            );
        }
        if (free < needed)
        {
            return new(
                Tone.Caution,
                "disk",
                $"{free >> 20} MB is free, and the store may grow by {needed >> 20} MB",
                "free some space, or lower store.max_size"
            );
        }
        return new(Tone.Good, "disk", $"{free >> 20:N0} MB free for {options.DataFolder}");
    }
}
