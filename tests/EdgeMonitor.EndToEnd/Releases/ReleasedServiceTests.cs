using EdgeMonitor.EndToEnd.Notifying;
using EdgeMonitor.EndToEnd.Rigs;

namespace EdgeMonitor.EndToEnd.Releases;

/// <summary>Every route, metric and topic of a release is still there, on a site that uses what it brought.</summary>
public sealed class ReleasedServiceTests : IDisposable
{
    private const string Acknowledge = """{"action":"acknowledge","subject":"warm"}""";
    private const string Van = "{ zone: van, match: t1, equipment: reefer, door: hatch, limits: [{ above: 0 }] }";

    private static readonly string[] FirstRoutes =
    [
        "/",
        "/healthz",
        "/metrics",
        "/api/status",
        "/api/overview",
        "/api/alarms",
    ];

    private readonly Site _site = new();
    private readonly int _port = Mosquitto.FreePort();

    [Fact]
    public async Task Routes_metrics_and_topics_of_0_1()
    {
        Start(Release.Rules);
        using ServedNames served = new(_port);

        await served.GetAsync(FirstRoutes);
        await served.CommandAsync(Acknowledge);

        await AssertAllPresentAsync("0.1", served);
    }

    [Fact]
    public async Task Routes_metrics_and_topics_of_0_2()
    {
        using Receiver person = new();
        _site.Mqtt += ", commands: true";
        var rules = Release.Rules.Replace("temperature:\n", $"temperature:\n  - {Van}\n");
        Start($"notify: [{{ type: webhook, url: \"{person.Url}\" }}]\n{rules}");
        using ServedNames served = new(_port);

        await MakeTripAsync(served);
        await served.GetAsync([.. FirstRoutes, "/api/trips", "/api/ticket?trip=R-1", "/api/report?trip=R-1"]);
        await served.CommandAsync(Acknowledge);

        await AssertAllPresentAsync("0.2", served);
    }

    public void Dispose() => _site.Dispose();

    private void Start(string rules)
    {
        Release.UnpackStore(_site.Data);
        _site.Mqtt += ", telemetry_every: 1s";
        _site.Start($"http: {{ listen: {_port} }}\n{rules}");

        // Telemetry is not kept while the uplink is down.
        _site.Heard.WaitFor(message => message.IsEvent, "the backlog");
        _site.Send("freezer,-18.4", "x,20");
        _site.Heard.WaitFor(
            message => message.Topic.EndsWith("/telemetry/freezer", StringComparison.Ordinal),
            "telemetry"
        );
    }

    private async Task MakeTripAsync(ServedNames served)
    {
        await served.CommandAsync("""{"action":"start_trip","reference":"R-1","load":"frozen","set_point":-20}""");
        _site.Send("t1,-20", "hatch,1", "hatch,0");
        _site.Heard.WaitForEvent("delivery.noted", "van");
        _site.Heard.Publish("edgemonitor/test/commands", """{"action":"stop_trip","reference":"R-1","by":"Kim"}""");
        _site.Heard.WaitFor(message => message.IsEvent && message.Payload.Contains("ended by Kim"), "the trip's end");
    }

    private async Task AssertAllPresentAsync(string version, ServedNames served)
    {
        Assert.Empty(Promised("routes.txt").Except(served.Routes));
        Assert.Empty(Promised("metrics.txt").Except(await served.MetricsAsync()));
        Assert.Empty(Promised("topics.txt").Except(ServedNames.Topics(_site.Heard.All)));

        string[] Promised(string list) => File.ReadAllLines(Path.Combine(Release.FolderOf(version), list));
    }
}
