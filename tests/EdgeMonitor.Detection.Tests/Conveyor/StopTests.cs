using EdgeMonitor.Core.Events;
using EdgeMonitor.Detection.Conveyor.Settings;

namespace EdgeMonitor.Detection.Tests.Conveyor;

/// <summary>Lines that stand or crawl as a whole. The tests' time begins on a Monday at 08:00.</summary>
public class StopTests
{
    private static readonly Belt Break = new()
    {
        Pace = time => Convert.ToInt32(time is < 600 or > 1500),
        Jams = [(12, 1700, 1800)],
    };

    [Fact]
    public void A_stop_outside_the_working_hours_calls_nobody()
    {
        var rig = Break.Run(2100, "    hours: ['mon-fri 06:00-08:10', 'mon-fri 08:24-14:00']");

        rig.AssertAlarms("stop belt", "blockage e2:e3");
        Assert.All(rig.Of("stop"), stop => Assert.Equal(Severity.Info, stop.Severity));
        Assert.Equal("hours", rig.Of("stop")[0].Facts["suppressed_by"]);
        Assert.Equal(Severity.Warning, rig.Of("blockage")[0].Severity);
    }

    [Fact]
    public void A_line_that_still_stands_five_minutes_into_its_shift_calls()
    {
        var rig = Break.Run(1600, "    hours: ['06:00-08:10', '08:15-14:00']");

        var call = Assert.Single(rig.Of("stop"), stop => stop.Severity == Severity.Warning);
        Assert.InRange(call.Seconds(), 20 * 60, 21 * 60);
    }

    [Fact]
    public void A_stop_to_clear_a_jam_is_part_of_its_incident()
    {
        var rig = new Belt { Jams = [(29, 600, 800)], Pace = time => Convert.ToInt32(time is < 640 or > 800) }.Run(
            1200
        );

        rig.AssertAlarms("blockage e4:e5", "stop belt");
        Assert.Equal("blockage/e4:e5", rig.Of("stop")[0].Facts["suppressed_by"]);
        Assert.Equal(rig.Of("blockage")[0].Facts["incident"], rig.Of("stop")[0].Facts["incident"]);
    }

    [Fact]
    public void A_stop_outlasts_a_restart_and_someone_in_a_beam()
    {
        var edges = Break.Edges(1650);
        var rig = Belt.Play(new(Belt.Yaml), edges.Where(edge => edge.Time < 1000), 1000);
        rig.Restart(1000);
        Belt.Play(rig, [(1100, "e2", true), (1101, "e2", false), .. edges.Where(edge => edge.Time > 1000)], 1650);

        rig.AssertAlarms("stop belt");
        Assert.InRange(rig.Of("stop", Phase.Cleared)[0].Seconds(), 1500, 1510);
    }

    [Fact]
    public void Identified_items_that_all_stand_are_a_stop()
    {
        var rig = Play((_, _, due) => due, standsFrom: 2000, standsFor: 300);

        rig.AssertAlarms("stop conveyor");
        Assert.InRange(rig.Of("stop", Phase.Cleared)[0].Number("duration_s"), 300, 310);
    }

    [Fact]
    public void Identified_items_that_crawl_are_one_alarm()
    {
        // One leg takes three times as long, with too few items inside for any to seem missing.
        var rig = Play((start, leg, due) => due + (start is > 3000 and < 3600 && leg == 1 ? 40 : 0), headway: 50);

        rig.AssertAlarms("blockage B:C");
        Assert.Equal(true, rig.Of("blockage")[0].Facts["crawling"]);
        Assert.InRange(rig.Of("blockage", Phase.Cleared)[0].Seconds(), 3600, 3700);
    }

    [Theory]
    [InlineData("22:00-06:00", "2026-01-06T05:59", true)]
    [InlineData("fri 22:00-06:00", "2026-01-10T05:00", true)]
    [InlineData("fri 22:00-06:00", "2026-01-09T05:00", false)]
    [InlineData("Sat-Mon 0:00-24:00", "2026-01-11T12:00", true)]
    [InlineData("sat 22:00-06:00", "2026-01-11T01:00", true)]
    [InlineData("mon-fri 06:00-14:00", "2026-01-05T14:00", false)]
    public void A_shift_belongs_to_the_day_on_which_it_begins(string shift, string time, bool isWithin) =>
        Assert.Equal(
            isWithin,
            Config.Valid($"hours: '{shift}'", WorkingHours.Read)!.Contains(DateTimeOffset.Parse($"{time}Z"))
        );

    // Items pass A, B, C and D, about 20 s apart.
    private static EngineRig Play(
        Func<double, int, double, double> delay,
        double headway = 8,
        double standsFrom = 0,
        double standsFor = 0
    )
    {
        Random random = new(3);
        List<(double Time, string Item, string Location)> reads = [];
        for (var item = 0; item * headway < 5000; item++)
        {
            var time = (item * headway) + random.NextDouble();
            for (var leg = 0; leg < 4; leg++)
            {
                reads.Add((time + (time > standsFrom ? standsFor : 0), $"i{item}", $"{"ABCD"[leg]}"));
                time = delay(time, leg, time + 20 + (0.2 * random.NextDouble()));
            }
        }

        EngineRig rig = new();
        foreach (var (time, item, location) in reads.OrderBy(read => read.Time))
            rig.Sighting(time, item, location);
        return rig;
    }
}
