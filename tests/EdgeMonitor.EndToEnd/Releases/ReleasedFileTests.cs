using System.Security.Cryptography;
using System.Text.Json.Nodes;
using EdgeMonitor.EndToEnd.Rigs;

namespace EdgeMonitor.EndToEnd.Releases;

/// <summary>What users stored with a release opens whole, and means what it meant then.</summary>
public sealed class ReleasedFileTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("0.1")]
    [InlineData("0.2")]
    public void The_fixtures_are_as_the_release_wrote_them(string version)
    {
        var folder = Release.FolderOf(version);
        var present = Directory
            .GetFiles(folder)
            .Where(path => Path.GetFileName(path) != "SHA256SUMS")
            .Select(path =>
                $"{Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(path)))}  {Path.GetFileName(path)}"
            );

        Assert.Equal(File.ReadLines(Path.Combine(folder, "SHA256SUMS")).Order(), present.Order());
    }

    [Fact]
    public void The_store_keeps_its_backlog_alarms_and_history()
    {
        using var site = new Site();
        Release.UnpackStore(site.Data);

        site.Start(Release.Rules);
        site.Heard.WaitFor(message => message.IsEvent && message.Sequence == 38, "the end of the backlog");

        Assert.Equal(Enumerable.Range(22, 17), site.Heard.Events.Take(17).Select(message => (int)message.Sequence));
        var states = Overview(site)["alarms"]!
            .AsArray()
            .Where(alarm => (string?)alarm!["kind"] == "excursion")
            .ToDictionary(alarm => $"{alarm!["subject"]}", alarm => $"{alarm!["state"]}");
        Assert.Equal("unacknowledged", states["warm"]);
        Assert.Equal("acknowledged", states["seen"]);
        Assert.Equal("returned", states["over"]);

        // The shelving was for a week, so whether it still holds depends on the date.
        if (states["shelved"] != "shelved")
            site.Service.WaitForLine("unshelved by edgemonitor (the time is up): shelved above 0 °C");

        Assert.Equal(3, Run("verify", "--data", site.Data).Count(line => line.Contains("intact")));
        Run("report", "--config", site.ConfigPath, "--from", "2026-12-01", "--out", _folder["trip"]);
        Assert.Equal(1 + 10_375, File.ReadLines(_folder["trip/readings.csv"]).Count());
    }

    [Fact]
    public void The_store_keeps_what_was_learned()
    {
        using var site = new Site();
        Release.UnpackStore(site.Data);
        var then = JsonNode.Parse(File.ReadAllText(Release.PathOf("learned.json")))!;

        site.Start(Release.Rules);

        var now = Overview(site);
        Assert.DoesNotContain("afresh", site.Service.Transcript);
        Assert.Equal(LearnedOfSensors(then), LearnedOfSensors(now));
        Assert.Contains("from the stored readings", site.Service.Transcript);
        Assert.Equal(LearnedOfSegments(then), LearnedOfSegments(now));

        // Only a model or a baseline that survived can find these odd so soon.
        site.Send(Enumerable.Range(0, 40).SelectMany(step => FarFromUsual(step)));
        site.Heard.WaitForEvent("baseline.noted", "x");
        foreach (var group in (string[])["dense", "forecast"])
        {
            site.Heard.WaitFor(
                message =>
                    message.IsEvent
                    && message.Sequence > 38
                    && message.Subject == group
                    && message.Type.Contains("outlier"),
                group
            );
        }
    }

    [Theory]
    [InlineData("0.1", "lof")]
    [InlineData("0.1", "lstm")]
    [InlineData("0.2", "lof")]
    [InlineData("0.2", "lstm")]
    public void A_model_gives_the_same_scores(string version, string method)
    {
        var folder = Release.FolderOf(version);
        var model = Path.Combine(folder, $"{method}.model");
        var config = _folder.Write(
            "pair.yaml",
            $"groups: [{{ name: pair, sensors: [x, y], method: {method}, model: {model} }}]"
        );

        Run("replay", Release.PathOf("pair.csv"), "--config", config, "--scores", _folder["scores.csv"]);

        var then = File.ReadLines(Path.Combine(folder, $"{method}-scores.csv")).Select(Score).ToList();
        var now = File.ReadLines(_folder["scores.csv"]).Where(line => line.Contains(",pair,")).Select(Score);

        // Processors differ in how they round a vector's sum.
        Assert.Equal(then, now, (a, b) => Math.Abs(a - b) < 1e-3);
        Assert.Contains(then, score => score > 1);
    }

    [Fact]
    public void Statistics_give_the_same_verdicts() =>
        Assert.Equal(
            Release.Lines("orders-verdicts.csv"),
            Run("validate", Release.PathOf("orders.csv"), "--stats", Release.PathOf("statistics.json"))
        );

    [Fact]
    public void A_recording_plays_the_same_signals() =>
        Assert.Equal(Release.Lines("recording-signals.txt"), Run("probe", "--play", Release.PathOf("recording.txt")));

    public void Dispose() => _folder.Dispose();

    private static string[] Run(params string[] arguments) => Child.Run(Repository.Executable, arguments);

    private static JsonNode Overview(Site site) =>
        JsonNode.Parse(string.Concat(Run("status", "--json", "--data", site.Data)))!;

    private static double Score(string row) => double.Parse(row.Split(',')[2]);

    private static string[] FarFromUsual(int step)
    {
        var time = DateTimeOffset.UtcNow.AddMinutes(5 * step).ToUnixTimeSeconds();
        var x = 20 + (step < 25 ? 0 : 40);
        return
        [
            $$"""{"sensor":"x","value":{{x}},"time":{{time}}}""",
            $$"""{"sensor":"y","value":40,"time":{{time}}}""",
        ];
    }

    private static IEnumerable<string> LearnedOfSensors(JsonNode overview) =>
        overview["sensors"]!
            .AsArray()
            .Select(sensor => Pick(sensor!, "name", "value", "usual_low", "usual_high", "envelope_low"))
            .Order();

    private static IEnumerable<string> LearnedOfSegments(JsonNode overview) =>
        overview["conveyors"]!
            .AsArray()
            .SelectMany(conveyor => conveyor!["segments"]!.AsArray())
            .Select(segment => Pick(segment!, "name", "state", "usual_s"));

    private static string Pick(JsonNode row, params string[] fields) =>
        string.Join(' ', fields.Select(field => $"{field}={row[field]}"));
}
