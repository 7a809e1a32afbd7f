using System.Text;
using System.Text.RegularExpressions;
using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Time;

namespace EdgeMonitor.Detection.Tests.ColdChain;

/// <summary>Recordings of real equipment, checked against what their own controllers and loggers said.</summary>
public partial class RealTraceTests
{
    private const string Freezer = "temperature: [{ defrost: auto, limits: [{ above: -15, for: 30m }] }]";

    [Fact]
    public void In_a_freezer_the_spike_is_an_outlier_and_the_sawtooth_is_not()
    {
        var readings = ReadTrace("freezer");
        var outliers = Replay("", readings).Where(e => e.Kind == "outlier").ToList();

        var spike = readings.Single(reading => reading.Value == 8.4).Time;
        Assert.Contains(outliers, e => (e.Time - spike).Duration() <= TimeSpan.FromMinutes(1));

        // The sawtooth keeps under -18 °C until the spike, and then swings up to -16 °C, which is news for a day.
        var others = outliers.Where(e =>
            !readings.Any(r => r.Value > -5 && r.Time >= e.Time && r.Time < e.Time.AddHours(1))
        );
        Assert.All(others, e => Assert.InRange(e.Time, spike, spike.AddDays(1)));
        Assert.InRange(outliers.Count, 1, 10);
    }

    [Fact]
    public void Learned_defrosts_agree_with_the_controllers_flags()
    {
        var readings = ReadTrace("case");
        var events = Replay(Freezer, readings);
        var noted = events.Where(e => e.Kind == "defrost").Select(e => e.Time).ToList();

        // The month's name is in GBK, and all rows are of one October. The first defrost is the one that is learned from.
        var flagged = DefrostFlag()
            .Matches(File.ReadAllText(Needs.SharedFile("data/loggers/niagara-defrost.csv"), Encoding.Latin1))
            .Select(row => DateTimeOffset.Parse($"2019-10-{row.Groups[1]} {row.Groups[2]}Z"))
            .Where(time => time >= readings[0].Time)
            .Skip(1)
            .ToList();

        Assert.Equal(26, flagged.Count);
        Assert.Equal(flagged.Count, noted.Count);
        Assert.All(flagged.Zip(noted), pair => Assert.InRange((pair.Second - pair.First).TotalMinutes, 0, 30));
        Assert.DoesNotContain(events, e => e.Severity > Severity.Info);
    }

    [Fact]
    public void Limits_are_active_on_the_days_and_sides_on_which_a_Fridge_tag_alarmed()
    {
        var export = File.ReadAllText(Needs.SharedFile("data/loggers/fridge-tag-2l.txt"));
        var expected = FridgeTagDay()
            .Matches(export)
            .SelectMany(day =>
                new[] { "low", "high" }
                    .Where(side => day.Groups[side].Value.Contains("TS A", StringComparison.Ordinal))
                    .Select(side => $"{day.Groups["date"]} {side}")
            )
            .ToList();
        var readings = FridgeTagRow()
            .Matches(export)
            .Select(row => (DateTimeOffset.Parse($"{row.Groups[1]}Z"), double.Parse(row.Groups[2].Value)))
            .ToList();

        var events = Replay("temperature: [{ limits: [{ below: 2, for: 60m }, { above: 8, for: 60m }] }]", readings);
        var changes = events.Where(e => e.Kind == "excursion").ToList();
        SortedSet<string> active = [];
        foreach (
            var (change, until) in changes
                .Zip(changes.Skip(1).Select(e => e.Time).Append(readings[^1].Item1))
                .Where(pair => pair.First.Phase != Phase.Cleared)
        )
        {
            for (var day = change.Time.Date; day <= until.Date; day = day.AddDays(1))
                active.Add($"{day:yyyy-MM-dd} {change.Text("side")}");
        }

        Assert.Equal(30, expected.Count);
        Assert.Equal(expected.Order(StringComparer.Ordinal), active);
        Assert.All(events.Where(e => e.Kind == "sensor"), e => Assert.Equal(readings[0].Item1.Date, e.Time.Date));
    }

    [Theory]
    [InlineData("unit-1")]
    [InlineData("unit-2")]
    public void A_step_in_whose_compressor_stays_off_calls_once_within_two_hours_from_its_temperature(string probe)
    {
        var stopped = DateTimeOffset.Parse("2025-06-25T08:10Z");
        var calls = CallsAt("market-step-in", "{ profile: frozen, defrost: auto }", withFlags: false);

        var call = Assert.Single(calls, e => e.Subject == probe && e.Time > stopped && e.Time < stopped.AddDays(1));
        Assert.InRange(call.Time, stopped, stopped.AddHours(2));
        Assert.Equal("cooling lost", call.Text("cause"));
    }

    [Theory]
    [InlineData("market-step-in", "compressor", "2025-06-25T08:10Z")]
    [InlineData("struggling-room", "[unit-1-compressor, unit-2-compressor]", "2025-09-03T23:35Z")]
    public void With_the_flags_wired_a_real_failure_calls_as_lost_cooling(string site, string compressors, string from)
    {
        var stopped = DateTimeOffset.Parse(from);
        var rule =
            $"{{ zone: room, profile: frozen, defrost: {{ contact: [unit-1-defrost, unit-2-defrost] }}, compressor: {compressors} }}";

        var call = Assert.Single(CallsAt(site, rule, withFlags: true), e =>
            e.Time > stopped && e.Time < stopped.AddHours(9)
        );
        Assert.InRange(call.Time, stopped, stopped.AddHours(2));
        Assert.Equal((Severity.Critical, "cooling lost"), (call.Severity, call.Text("cause")));
    }

    private static List<MonitorEvent> CallsAt(string site, string rule, bool withFlags)
    {
        var rows = Rows(site);
        var signals = rows.Skip(1)
            .SelectMany(row =>
                Enumerable
                    .Range(1, row.Length - 1)
                    .Where(column => row[column].Length > 0)
                    .Select(column => Signal.Reading(TimeOf(row), rows[0][column], double.Parse(row[column])))
            );
        if (withFlags)
        {
            signals = signals.Concat(
                Rows($"{site}-flags").Skip(1).Select(row => Signal.Edge(TimeOf(row), row[1], row[2] == "1"))
            );
        }

        var rig = new EngineRig($"temperature: [{rule}]");
        foreach (var signal in signals.OrderBy(signal => signal.Time))
            rig.Engine.Process(signal);
        return [.. rig.Events.Where(new CallFilter().IsCall).Where(e => e.Kind != "sensor")];

        static Instant TimeOf(string[] row) => Instant.From(DateTimeOffset.Parse(row[0]));

        static List<string[]> Rows(string name) =>
            [.. File.ReadLines(Needs.SharedFile($"data/sites/{name}.csv")).Select(line => line.Split(','))];
    }

    private static List<(DateTimeOffset Time, double Value)> ReadTrace(string name) =>
        [
            .. File.ReadLines(Needs.SharedFile($"data/cooling/{name}.csv"))
                .Skip(1)
                .Select(line => line.Split(','))
                .Select(cells => (DateTimeOffset.Parse(cells[0]), double.Parse(cells[1]))),
        ];

    private static List<MonitorEvent> Replay(string yaml, List<(DateTimeOffset Time, double Value)> readings)
    {
        var rig = new EngineRig(yaml);
        readings.ForEach(reading =>
            rig.Engine.Process(Signal.Reading(Instant.From(reading.Time), "t1", reading.Value))
        );
        return rig.Events;
    }

    [GeneratedRegex(@"-(\d+) (\d\d:\d\d:\d\d) [AP]M CT,[^,]*,\{ok\},ON")]
    private static partial Regex DefrostFlag();

    [GeneratedRegex(@"Date: (?<date>\S+)[\s\S]*?(?<low>t Acc:.*)[\s\S]*?(?<high>t Acc:.*)")]
    private static partial Regex FridgeTagDay();

    [GeneratedRegex(@"\t(\d{4}-\d\d-\d\d \d\d:\d\d)\t([-+\d.]+)")]
    private static partial Regex FridgeTagRow();
}
