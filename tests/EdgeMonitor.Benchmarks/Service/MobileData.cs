using System.Diagnostics;
using System.Text.RegularExpressions;
using EdgeMonitor.Core.Settings;

namespace EdgeMonitor.Benchmarks.Service;

/// <summary>
/// What the reefer template costs in mobile data. Each kind of exchange is weighed alone, and multiplied by how often a
/// month has it. Given a number of minutes, it instead meters the unchanged template for that long, as a check.
/// </summary>
internal static class MobileData
{
    private const string IsolatedMark = "EDGEMONITOR_METERED";
    private const double TargetMegabytes = 20;
    private const int EventsADay = 40;
    private const int ReconnectionsADay = 24;
    private const int Repeats = 8;

    private static readonly TimeSpan Month = TimeSpan.FromDays(30);

    /// <summary>Longer than TCP delays an acknowledgement.</summary>
    private static readonly TimeSpan Settling = TimeSpan.FromMilliseconds(600);

    public static int Run(string[] args)
    {
        if (Environment.GetEnvironmentVariable(IsolatedMark) is null)
            return RunIsolated(args);

        // A mobile link's packet size, with each packet counted by itself.
        Child.Run("ip", "link", "set", "lo", "up", "mtu", "1400", "gso_max_segs", "1");
        if (args is [var minutes])
            return Meter(TimeSpan.FromMinutes(double.Parse(minutes)));

        Costs costs = new(
            WeighPeriodic("keep_alive", "Received PINGREQ", messages: 1),
            WeighPeriodic("status_every", "/status'", messages: 1),
            WeighPeriodic("telemetry_every", "/telemetry/", messages: 10),
            WeighEvent(),
            WeighReconnection()
        );
        Console.WriteLine($"Bytes: {costs}");
        var minute = TimeSpan.FromMinutes(1);
        Total("The defaults", costs, keepAlive: null, minute, minute);
        var total = Total(
            "The template",
            costs,
            Period("keep_alive"),
            Period("status_every"),
            Period("telemetry_every")
        );
        return total <= TargetMegabytes ? 0 : 1;
    }

    private static int RunIsolated(string[] args)
    {
        string[] command = ["--user", "--map-root-user", "--net", Environment.ProcessPath!, "mobile", .. args];
        ProcessStartInfo start = new("unshare", command) { Environment = { [IsolatedMark] = "1" } };
        using var isolated = Process.Start(start)!;
        isolated.WaitForExit();
        return isolated.ExitCode;
    }

    private static TimeSpan Period(string key) =>
        Quantities.Duration(Regex.Match(MeteredGateway.Template, $@"{key}: (\w+)").Groups[1].Value)!.Value;

    /// <param name="keepAlive">Null where the status comes often enough to make pings needless.</param>
    private static double Total(string name, Costs costs, TimeSpan? keepAlive, TimeSpan status, TimeSpan telemetry)
    {
        (string Name, double Bytes)[] parts =
        [
            ("telemetry", costs.TelemetryRound * (Month / telemetry)),
            ("status", costs.Status * (Month / status)),
            ("pings", costs.Ping * (Month / keepAlive) ?? 0),
            ("events", costs.Event * EventsADay * Month.TotalDays),
            ("reconnections", costs.Reconnection * ReconnectionsADay * Month.TotalDays),
        ];
        var megabytes = parts.Sum(part => part.Bytes) / 1e6;
        var shares = string.Join(", ", parts.Select(part => $"{part.Name} {part.Bytes / 1e6:0.0}"));
        Console.WriteLine($"{name}: {megabytes:0.0} MB in 30 days ({shares})");
        return megabytes;
    }

    private static int Meter(TimeSpan span)
    {
        using var gateway = new MeteredGateway();
        Thread.Sleep(TimeSpan.FromSeconds(5));
        var before = MeteredGateway.Bytes;
        var earlierLines = gateway.Broker.Log.Length;
        Thread.Sleep(span);
        var received = gateway.Broker.Log.Skip(earlierLines).ToList();
        string[] kinds = ["Received PINGREQ", "/status'", "/telemetry/", "/events/"];
        var counts = kinds.Select(kind => $"{received.Count(line => line.Contains(kind))} of {kind}");
        Console.WriteLine($"{MeteredGateway.Bytes - before:N0} bytes in {span}: {string.Join(", ", counts)}");
        return 0;
    }

    private static long WeighPeriodic(string key, string logged, int messages)
    {
        using var gateway = new MeteredGateway((key, "2s"));
        return Weigh(() => Await(gateway, logged, Count(gateway, logged) + messages));
    }

    /// <summary>An alarm's event, which goes to two topics.</summary>
    private static long WeighEvent()
    {
        using var gateway = new MeteredGateway();
        List<TimeSpan> delays = [];
        var bytes = Weigh(() =>
        {
            var sensor = $"alarm-probe-{delays.Count}";
            var sent = Stopwatch.StartNew();
            gateway.Send($"{sensor},-11.25");
            Await(gateway, $"/events/excursion/{sensor}", 1);
            delays.Add(sent.Elapsed);
        });
        Console.WriteLine(
            $"The slowest of {delays.Count} alarms reached the broker within {delays.Max().TotalMilliseconds:0} ms"
        );
        return bytes;
    }

    /// <summary>With the attempts that fail, the handshake and the status that follows it.</summary>
    private static long WeighReconnection()
    {
        using var gateway = new MeteredGateway();
        return Weigh(() =>
        {
            gateway.Broker.Kill();
            gateway.Broker.Start();
            Await(gateway, "/status'", 1);
        });
    }

    private static long Weigh(Action exchange)
    {
        // The first are left out, since they overlap with the start.
        Repeat(2);
        var before = MeteredGateway.Bytes;
        Repeat(Repeats);
        return (MeteredGateway.Bytes - before) / Repeats;

        void Repeat(int times)
        {
            for (var time = 0; time < times; time++)
            {
                exchange();
                Thread.Sleep(Settling);
            }
        }
    }

    private static int Count(MeteredGateway gateway, string logged) =>
        gateway.Broker.Log.Count(line => line.Contains("Received ") && line.Contains(logged));

    private static void Await(MeteredGateway gateway, string logged, int count) =>
        Eventually.True(() => Count(gateway, logged) >= count, logged, () => string.Join('\n', gateway.Broker.Log));

    private sealed record Costs(long Ping, long Status, long TelemetryRound, long Event, long Reconnection);
}
