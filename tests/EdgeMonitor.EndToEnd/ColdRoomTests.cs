using System.Text.Json.Nodes;
using System.Xml.Linq;
using EdgeMonitor.EndToEnd.Rigs;
using EdgeMonitor.Storage;
using Microsoft.Data.Sqlite;

namespace EdgeMonitor.EndToEnd;

/// <summary>What the executable makes of a freezer with defrosts.</summary>
public sealed class ColdRoomTests : IDisposable
{
    private const int StepsADay = 288;
    private const string Freezer = "temperature: [{ profile: frozen, defrost: auto, silent_after: off }]";

    private readonly TempFolder _folder = new();

    [Fact]
    public void Replay_suggests_allowing_for_defrosts_and_compares_its_calls_with_a_plain_limits()
    {
        var file = WriteFreezer("freezer", failsOnDay: null);

        var plain = Told("replay", file, "--profile", "frozen");
        var allowing = Told("replay", file, "--profile", "frozen", "--defrost", "auto");

        Assert.Contains("12 calls about temperatures; the same limits and delays alone would make 12.", plain);
        Assert.Contains("try --defrost auto", plain[^1]);
        Assert.Equal("0 calls about temperatures; the same limits and delays alone would make 12.", allowing[^1]);
    }

    [Fact]
    public void Defrost_off_overrides_a_rule()
    {
        var config = _folder.Write("rules.yaml", Freezer);

        var told = Told("replay", WriteFreezer("freezer", failsOnDay: null), "--config", config, "--defrost", "off");

        Assert.Contains(told, line => line.StartsWith("12 calls", StringComparison.Ordinal));
    }

    [Fact]
    public void A_report_lists_every_excursion_and_only_the_alarms_that_called()
    {
        var file = WriteFreezer("freezer", failsOnDay: 3.6);
        string[] report = ["report", file, "--profile", "frozen", "--out", _folder["out"]];

        Assert.Contains(Told(report), line => line.Contains("try --defrost auto", StringComparison.Ordinal));
        Told([.. report, "--defrost", "auto"]);

        var rows = File.ReadAllLines(_folder["out/events.csv"]);
        Assert.Equal(12, rows.Count(row => row.Contains(",above,", StringComparison.Ordinal)));
        var page = File.ReadAllText(_folder["out/report.html"]);
        Assert.Single(page.Split("<tr"), row => row.Contains(">critical<", StringComparison.Ordinal));
        Assert.DoesNotContain("may yet come back", page);
    }

    [Fact]
    public void The_plot_is_well_formed_and_marks_each_call_with_its_message()
    {
        const string Name = "<b>&freezer";
        var file = WriteFreezer(Name, failsOnDay: 3.6);

        Told("replay", file, "--profile", "frozen", "--defrost", "auto", "--plot", _folder["plot.svg"]);

        var paths = XDocument
            .Load(_folder["plot.svg"])
            .Descendants()
            .Where(node => node.Name.LocalName == "path")
            .ToList();
        var call = Assert.Single(paths, path => (string?)path.Attribute("class") == "critical" && path.HasElements);
        Assert.Contains($"excursion: {Name} above -15 °C", call.Value);
        Assert.Single(paths, path => (string?)path.Attribute("class") == "line");
    }

    [Theory]
    [InlineData("plot.png", "the picture is SVG")]
    [InlineData("freezer.csv", "also an input file")]
    [InlineData("nowhere/plot.svg", "a folder that exists")]
    public void A_plot_that_cannot_be_written_is_refused_before_the_work(string name, string cause)
    {
        using var child = Child.EdgeMonitor(
            "replay",
            WriteFreezer("freezer", failsOnDay: null),
            "--plot",
            _folder[name]
        );

        Assert.Equal(2, child.WaitForExit());
        Assert.Contains(cause, Assert.Single(child.Errors));
    }

    [Fact]
    public void A_service_that_has_lost_its_state_learns_from_its_history()
    {
        using var site = new Site();
        site.Start(Freezer);
        var start = DateTimeOffset.UtcNow.AddDays(-4).ToUnixTimeSeconds();
        site.Send(
            Enumerable
                .Range(0, 4 * StepsADay)
                .Select(step => $$"""{"sensor":"room","value":{{AirAt(step, null)}},"time":{{start + (300 * step)}}}""")
        );
        site.Send("end,-20", "end,-999");
        site.Heard.WaitForEvent("outlier.noted", "end");
        var learned = EnvelopeOfTheRoom(site);
        site.Service.Terminate();
        using (
            var store = new SqliteConnection(
                $"Data Source={Path.Combine(site.Data, StoreFormat.FileName)};Pooling=False"
            )
        )
        {
            store.Open();
            using var forget = new SqliteCommand("DELETE FROM state WHERE key LIKE 'sensor/%'", store);
            Assert.Equal(2, forget.ExecuteNonQuery());
        }

        site.Start(Freezer);

        Assert.Contains("learned the cooling of 1 sensor from the stored readings", site.Service.Transcript);
        Assert.Equal(learned, EnvelopeOfTheRoom(site), 0.05);
    }

    public void Dispose() => _folder.Dispose();

    /// <summary>Every five minutes: a thermostat's swing, and 50 minutes of defrost every eight hours.</summary>
    private static double AirAt(int step, double? failsOnDay)
    {
        if (step >= failsOnDay * StepsADay)
            return -4 + (step % 2 * 0.1);
        if (step % 96 is >= 30 and < 40)
            return -6 + (step % 96 % 5);
        return -20 + (step % 6 * 0.25);
    }

    private static string[] Told(params string[] arguments)
    {
        using var child = Child.EdgeMonitor(arguments);
        Assert.Equal(0, child.WaitForExit());
        return child.Errors;
    }

    private static double EnvelopeOfTheRoom(Site site)
    {
        var overview = JsonNode.Parse(
            string.Concat(Child.Run(Repository.Executable, "status", "--json", "--data", site.Data))
        )!;
        return (double)
            overview["sensors"]!.AsArray().Single(sensor => (string?)sensor!["name"] == "room")!["envelope_high"]!;
    }

    private string WriteFreezer(string sensor, double? failsOnDay)
    {
        DateTime start = new(2026, 1, 5);
        var rows = Enumerable
            .Range(0, 4 * StepsADay)
            .Select(step => $"{start.AddMinutes(5 * step):s}Z,{sensor},{AirAt(step, failsOnDay)}\n");
        return _folder.Write("freezer.csv", "time,sensor,value\n" + string.Concat(rows));
    }
}
