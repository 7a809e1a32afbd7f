using System.IO.Compression;
using EdgeMonitor.EndToEnd.Rigs;
using EdgeMonitor.Storage;

namespace EdgeMonitor.EndToEnd;

/// <summary>
/// A store of each format, written by the release that introduced it, has to open whole in this one. Never change a released
/// fixture. For a new format, add its number below and run the test once with MAKE_FIXTURE=1.
/// </summary>
public sealed class StoredFormatTests : IDisposable
{
    private const string Rules = """
        temperature:
          - { match: warm, limits: [{ above: 0 }] }
          - { match: room, profile: frozen, defrost: auto, mkt_window: 24h, product_lag: 30m, door: door }
        conveyors: [{ name: infeed, eyes: [pe1, pe2] }, { name: sorter, locations: [A, B] }]
        groups:
          - { name: dense, sensors: [x, y], method: lof, learn: 100 }
          - { name: forecast, sensors: [x, y], method: lstm, learn: 100 }
        baselines: [{ match: x }]
        """;

    private readonly Site _site = new();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Its_backlog_alarms_history_and_learning_are_all_there(int format)
    {
        var fixture = Path.Combine(Repository.Root, $"tests/EdgeMonitor.EndToEnd/Fixtures/store-{format}.db.gz");
        if (Environment.GetEnvironmentVariable("MAKE_FIXTURE") is not null && !File.Exists(fixture))
            Make(fixture);
        Directory.CreateDirectory(_site.Data);
        using (
            Stream packed = new GZipStream(File.OpenRead(fixture), CompressionMode.Decompress),
                unpacked = File.Create(Path.Combine(_site.Data, StoreFormat.FileName))
        )
        {
            packed.CopyTo(unpacked);
        }

        _site.Start(Rules);
        _site.Send("warm,5", "room,-5");

        _site.Heard.WaitForEvent("outlier.noted", "room");
        Assert.Equal(
            ["raised", "updated"],
            _site.Heard.Events.Where(message => message.Subject == "warm").Select(message => message.Type.Split('.')[2])
        );
        Assert.Equal(1, _site.Heard.Events[0].Sequence);
        Assert.DoesNotContain("afresh", _site.Service.Transcript);
        var status = string.Join('\n', Run("status"));
        Assert.Contains("on warm, acknowledged", status);
        Assert.Matches(@"pe1:pe2 +clear +usually 2 s[\s\S]*A:B +clear +usually 3 s", status);
        Assert.Equal(3, Run("verify").Count(line => line.Contains("intact")));
        Run("report", "--sensor", "room", "--out", _site.Folder["trip"]);
        Assert.Equal(200, File.ReadLines(_site.Folder["trip/readings.csv"]).Count(line => line.Contains(",room,-18")));
        if (format == 1)
            Assert.Contains("no history of rules", File.ReadAllText(_site.Folder["trip/report.html"]));
    }

    [Fact]
    public void The_present_format_has_a_fixture() =>
        Assert.True(
            File.Exists(
                Path.Combine(
                    Repository.Root,
                    $"tests/EdgeMonitor.EndToEnd/Fixtures/store-{StoreFormat.Steps.Count}.db.gz"
                )
            )
        );

    public void Dispose() => _site.Dispose();

    private static void Make(string fixture)
    {
        using var site = new Site();
        site.Broker.Stop();
        site.Start(Rules);
        var start = DateTimeOffset.UtcNow.AddSeconds(-1010).ToUnixTimeSeconds();
        site.Send(
            Enumerable
                .Range(0, 200)
                .SelectMany(n =>
                    (string[])
                        [
                            Timed(n, 0, $"\"sensor\":\"room\",\"value\":{-18 - (0.1 * (n % 3)):0.0}"),
                            Timed(n, 0, $"\"sensor\":\"x\",\"value\":{n % 7}"),
                            Timed(n, 0, $"\"sensor\":\"y\",\"value\":{n % 5}"),
                            Timed(n, 0, "\"eye\":\"pe1\",\"blocked\":true"),
                            Timed(n, 0, $"\"item\":{n},\"location\":\"A\""),
                            Timed(n, 1, "\"eye\":\"pe1\",\"blocked\":false"),
                            Timed(n, 2, "\"eye\":\"pe2\",\"blocked\":true"),
                            Timed(n, 3, "\"eye\":\"pe2\",\"blocked\":false"),
                            Timed(n, 3, $"\"item\":{n},\"location\":\"B\""),
                        ]
                )
        );
        site.Send("""{"contact":"door","on":false}""", "warm,5");
        site.Service.WaitForLine("warm above");
        Eventually.True(
            () =>
            {
                site.Send("x,3", "y,2");
                return site.Service.Output.Count(line => line.Contains("has learned")) == 2;
            },
            "both models"
        );
        Child.Run(Repository.Executable, "ack", "warm", "--by", "night shift", "--data", site.Data);
        site.Service.Terminate();
        using Stream plain = File.OpenRead(Path.Combine(site.Data, StoreFormat.FileName)),
            packed = new GZipStream(File.Create(fixture), CompressionLevel.SmallestSize);
        plain.CopyTo(packed);

        string Timed(int round, int second, string fields) =>
            $$"""{{{fields}},"time":{{start + (5 * round) + Lateness(round) + second}}}""";

        // Evenly spaced items would fit many transit times.
        static int Lateness(int round) => int.PopCount(round) % 2;
    }

    private string[] Run(params string[] arguments) =>
        Child.Run(Repository.Executable, [.. arguments, "--config", _site.ConfigPath]);
}
