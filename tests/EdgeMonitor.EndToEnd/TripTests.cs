using EdgeMonitor.EndToEnd.Rigs;
using EdgeMonitor.Storage;

namespace EdgeMonitor.EndToEnd;

public sealed class TripTests : IDisposable
{
    private const string Reference = "../R 7'; <b>#+";

    private readonly Site _site = new();

    [Fact]
    public void A_trip_over_a_power_cut_and_an_edited_limit_gives_a_true_report()
    {
        _site.Mqtt += ", commands: true";
        _site.Start(Rules(limit: 4));
        SendAndStore("t1,30", stored: 1);
        Run("trip", "start", Reference, "--set-point", "3", "--by", "Kim");
        SendAndStore("t1,6", stored: 2);
        SendAndStore("office,21", stored: 3);
        _site.Send("hatch,1", "hatch,0");
        _site.Heard.WaitForEvent("delivery.noted", "van");
        _site.Service.Kill();
        _site.Start(Rules(limit: 8));
        Assert.Contains($"on trip {Reference}", Run("trip", "status"));
        SendAndStore("t1,7", stored: 4);
        _site.Heard.Publish("edgemonitor/test/commands", """{"action":"stop_trip","by":"dispatch"}""");
        _site.Service.WaitForLine("was ended by dispatch");
        SendAndStore("t1,31", stored: 5);
        _site.Service.Terminate();
        _site.Configure(Rules(limit: 20));

        var summary = Run("report", "--trip", Reference, "--out", _site.Folder["trip"]);

        Assert.Contains("t1: 6.0 °C to 7.0 °C; 1 excursion", summary);
        Assert.DoesNotContain("office", summary);
        Assert.Contains(Reference, Run("trip", "list"));
        var ticket = TextOf(_site.Folder["trip/ticket.pdf"]);
        Assert.Matches(
            @"by Kim[\s\S]+Limits: above 4 °C[\s\S]+From .*: above 8 °C[\s\S]+Stops[\s\S]+\n *1 .* 6.0 °C",
            ticket
        );
        Assert.DoesNotContain("none (all sensors)", ticket);
    }

    [Fact]
    public void A_start_warns_of_each_zone_that_needs_a_set_point_and_has_none()
    {
        _site.Start(
            """
            temperature:
              - { zone: bare, match: a, equipment: reefer }
              - { zone: frozen, match: b, equipment: reefer, profile: frozen }
              - { zone: wired, match: c, equipment: reefer, set_point: dial }
              - { zone: fixed, match: d, equipment: reefer, set_point: 3 }
              - { zone: van, match: e, profile: chilled, in_service: { command: true } }
            """
        );

        Assert.Equal(
            [
                "warning: bare has no set point, and so no limits",
                "warning: frozen has no set point, so its cooling is not judged against one",
                "warning: wired has no set point, and so no limits, until 'dial' gives a usable reading",
            ],
            WarningsOfStart()
        );
        Assert.Contains("no set point", Run("trip", "status"));
        Assert.Empty(WarningsOfStart("--zone", "bare", "--set-point", "-20"));
        Assert.Empty(WarningsOfStart("--set-point", "-20"));
        Assert.DoesNotContain("no set point", Run("trip", "status"));
    }

    [Fact]
    public void The_truck_demo_calls_once_and_ends_with_its_ticket()
    {
        var lines = Child.Run(
            Repository.Executable,
            ["demo", "truck", "--speed", "5000", "--port", "0", "--http-port", "0", "--out", _site.Folder["demo"]]
        );

        Assert.Single(lines, line => line.Contains("cooling raised"));
        Assert.Matches(
            @"DEMO-1042[\s\S]+too warm[\s\S]+pre-cooled[\s\S]+\n *6 .* 52\.\d{5}, 4\.\d{5}",
            TextOf(_site.Folder["demo/ticket.pdf"])
        );
    }

    public void Dispose() => _site.Dispose();

    private static string TextOf(string pdf) =>
        string.Join('\n', Child.Run(Needs.Program("pdftotext", "poppler-utils"), "-layout", pdf, "-"));

    private static string Rules(double limit) =>
        $$"""
            store: { readings_every: 1s }
            temperature:
              - { zone: van, match: t1, door: hatch, in_service: { command: true }, limits: [{ above: {{limit}} }] }
            """;

    private void SendAndStore(string line, int stored)
    {
        _site.Send(line);
        Eventually.True(
            () => History.Read(_site.Data, history => history.Readings(null, null).Count()) == stored,
            "the reading in the store"
        );
    }

    private List<string> WarningsOfStart(params string[] flags)
    {
        using var start = Child.EdgeMonitor(["trip", "start", "R-1", .. flags, "--config", _site.ConfigPath]);
        Assert.Equal(0, start.WaitForExit());
        var lines = start.Transcript.Split('\n');
        return [.. lines.Where(line => line.Contains("warning: ")).Select(line => line.Split(';')[0])];
    }

    private string Run(params string[] arguments) =>
        string.Join(' ', Child.Run(Repository.Executable, [.. arguments, "--config", _site.ConfigPath]));
}
