using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Detection.Conveyor.Items;

namespace EdgeMonitor.Detection.Tests.Conveyor;

public class IdentifiedItemTests
{
    private static readonly Func<Random, string> Straight = _ => "ABCD";

    [Fact]
    public void A_jam_is_raised_while_its_items_are_stuck_and_cleared_with_their_count()
    {
        var rig = Play(
            Traffic(Straight, 600, Jam("BC", 200, 300)),
            "conveyors: [{ name: sorter, locations: [A, B, C, D] }]"
        );

        rig.AssertAlarms("blockage B:C");
        Assert.InRange(rig.Of("blockage")[0].Seconds(), 200, 220);
        var cleared = rig.Of("blockage", Phase.Cleared)[0];
        Assert.InRange(cleared.Number("items"), 24, 26);
        Assert.InRange(cleared.Number("duration_s"), 105, 112);
    }

    [Theory]
    [InlineData(1, 0.01)]
    [InlineData(2, 0.03)]
    [InlineData(3, 0.1)]
    public void Missed_reads_make_no_blockage_and_hide_none(int seed, double missed)
    {
        var random = new Random(seed);
        var rig = Play(Traffic(Straight, 20_000, Jam("BC", 15_000, 15_200)).Where(_ => random.NextDouble() >= missed));

        rig.AssertAlarms("blockage B:C");
        Assert.InRange(rig.Of("blockage")[0].Seconds(), 15_000, 15_060);
    }

    [Theory]
    [InlineData("BC", "B:C")]
    [InlineData("BD", "B:D")]
    [InlineData("XB", "X:B")]
    [InlineData("LB", "L:B")]
    public void A_jam_is_placed_among_merges_diverts_and_loops(string jammed, string segment)
    {
        var rig = Play(
            Traffic(
                random => $"{"AX"[random.Next(2)]}B{(random.Next(4) == 0 ? "LB" : "")}{"CD"[random.Next(2)]}",
                4000,
                Jam(jammed, 3000, 3200)
            )
        );

        rig.AssertAlarms($"blockage {segment}");
        Assert.All(rig.Of("blockage"), happened => Assert.Null(happened.Facts["faulty_location"]));
    }

    [Theory]
    [InlineData(2, 0)]
    [InlineData(4, 0.01)]
    [InlineData(8, 0)]
    [InlineData(8, 0.01)]
    [InlineData(12, 0.02)]
    public void A_jam_on_one_of_many_chutes_is_raised_on_that_chute_alone(int chutes, double missed)
    {
        var reads = new Random(chutes);
        var rig = Play(
            Traffic(random => $"S{(char)('a' + random.Next(chutes))}", 16_000, Jam("Sa", 10_000, 13_600))
                .Where(_ => reads.NextDouble() >= missed)
        );

        rig.AssertAlarms("blockage S:a");
        Assert.InRange(rig.Of("blockage")[0].Seconds(), 10_000, 10_000 + (70 * chutes));
        Assert.Equal(["S:a"], Assert.IsType<string[]>(rig.Of("blockage")[^1].Facts["segments"]));
    }

    [Fact]
    public void A_spell_of_missed_reads_behind_a_divert_blocks_no_chute()
    {
        var reads = new Random(3);

        Play(
                Traffic(random => $"S{(char)('a' + random.Next(8))}", 16_000, (_, due) => due)
                    .Where(read => reads.NextDouble() >= (read.Time is > 8000 and < 12_000 ? 0.1 : 0.005))
            )
            .AssertAlarms();
    }

    [Fact]
    public void Waves_that_leave_chutes_idle_while_reads_get_worse_block_no_chute()
    {
        var (count, reads) = (0, new Random(3));
        var sightings = Traffic(
            random => $"S{(char)('a' + (4 * (count++ / 600 % 3)) + random.Next(4))}",
            60_000,
            (_, due) => due
        );

        Play(sightings.Where(read => reads.NextDouble() >= (read.Time % 7200 > 4800 ? 0.1 : 0.01))).AssertAlarms();
    }

    [Fact]
    public void Totes_that_come_round_again_are_not_stuck_on_their_way_back()
    {
        var reads = Traffic(Straight, 6000, (_, due) => due)
            .Select(read => (Read: read, Number: int.Parse(read.Item[4..])))
            .Select(trip =>
                trip.Read with
                {
                    Item = $"tote{trip.Number % 50}",
                    Time = trip.Read.Time + (trip.Number < 1000 ? 0 : 1800),
                }
            )
            .ToList();

        Play(reads, "conveyors: [{ exits: [D] }]").AssertAlarms();
        Play(reads.Where((read, index) => read.Location != "D" || index % 11 != 0), "conveyors: [{ exits: [D] }]")
            .AssertAlarms();
        Assert.Contains("blockage D:A", Play(reads).Raised());
    }

    [Theory]
    [InlineData("A", 0)]
    [InlineData("B", 0)]
    [InlineData("D", 0)]
    [InlineData("A", 1000)]
    public void A_listed_reader_that_never_worked_and_a_first_one_that_dies_are_sensor_alarms(string dead, double from)
    {
        var reads = Traffic(Straight, 4000, (_, due) => due)
            .Where(read => read.Location != dead || read.Time < from || read.Time > 3000)
            .ToList();
        var rig = Play(reads.Where(read => read.Time < 2500), "conveyors: [{ locations: [A, B, C, D] }]");
        rig.Restart(2500);
        reads.FindAll(read => read.Time >= 2500).ForEach(read => rig.Sighting(read.Time, read.Item, read.Location));

        rig.AssertAlarms($"sensor {dead}");
        Assert.InRange(rig.Of("sensor", Phase.Cleared)[0].Seconds(), 3000, 3010);
    }

    [Fact]
    public void An_idle_infeed_is_no_dead_reader()
    {
        var (count, reads) = (0, new Random(4));

        Play(
                Traffic(random => count++ < 500 && random.Next(2) == 0 ? "XBC" : "ABC", 40_000, (_, due) => due)
                    .Where(_ => reads.NextDouble() > 0.03)
            )
            .AssertAlarms();
    }

    [Fact]
    public void Items_that_end_their_journey_midway_are_not_stuck() =>
        Play(Traffic(random => random.Next(3) == 0 ? "AB" : "ABC", 20_000, (_, due) => due)).AssertAlarms();

    [Fact]
    public void A_route_that_falls_out_of_use_is_not_blocked()
    {
        var (count, reads) = (0, new Random(1));
        var sightings = Traffic(random => count++ < 500 && random.Next(2) == 0 ? "ABC" : "ABD", 8000, (_, due) => due);

        Play(sightings.Where(_ => reads.NextDouble() > 0.02)).AssertAlarms();
    }

    [Fact]
    public void When_every_path_into_a_location_is_slow_it_is_named()
    {
        var rig = Play(
            Traffic(
                random => $"{"ABC"[random.Next(3)]}XY",
                3000,
                (leg, due) => leg[1] == 'X' && due is > 2000 and < 2200 ? 2200 : due
            )
        );

        Assert.EndsWith(":X", Assert.Single(rig.Raised()), StringComparison.Ordinal);
        Assert.Equal("X", rig.Of("blockage", Phase.Cleared)[0].Facts["faulty_location"]);
        Assert.Contains(rig.Of("blockage", Phase.Updated), update =>
            update.Message.Contains("check X itself", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Dieback_belongs_to_the_same_alarm()
    {
        var rig = Play(
            Traffic(Straight, 3000, (leg, due) => Jam("BC", 2040, 2205)(leg, Jam("CD", 2000, 2200)(leg, due)))
        );

        rig.AssertAlarms("blockage C:D");
        Assert.Equal(["C:D", "B:C"], Assert.IsType<string[]>(rig.Of("blockage")[^1].Facts["segments"]));
    }

    [Fact]
    public void One_slow_item_is_noted_as_isolated()
    {
        var legs = 0;
        var rig = Play(Traffic(_ => "AB", 1000, (_, due) => ++legs == 100 ? due + 60 : due));

        rig.AssertAlarms();
        var note = Assert.Single(rig.Of("item"));
        Assert.Equal(("isolated", "item99"), (note.Facts["class"], note.Facts["item"]));
    }

    [Fact]
    public void Overtaken_items_are_a_blockage_only_if_they_started_in_a_row()
    {
        var legs = 0;
        var rig = Play(
            Traffic(_ => "AB", 1000, (_, due) => ++legs is (>= 100 and < 105) or 200 or 202 ? due + 60 : due)
        );
        rig.AdvanceTo(86_400);

        var day = Assert.Single(rig.Of("day"));
        Assert.Equal((1, 4, 2), (day.Number("blocking"), day.Number("stuck"), day.Number("isolated")));
    }

    [Fact]
    public void Repeated_reads_are_one_sighting()
    {
        var rig = Play(
            Traffic(Straight, 1000, Jam("BC", 600, 700))
                .SelectMany(read => Enumerable.Range(0, 5).Select(i => read with { Time = read.Time + (0.2 * i) }))
        );

        rig.AssertAlarms("blockage B:C");
        Assert.Equal(10, rig.Of("blockage")[0].Number("usual_s"), 0.2);
    }

    [Fact]
    public void A_dead_reader_is_a_sensor_alarm()
    {
        var rig = Play(
            Traffic(Straight, 3000, (_, due) => due)
                .Where(read => read.Location != "B" || read.Time is < 1000 or > 2000)
        );

        Assert.Equal("B", Assert.Single(rig.Of("sensor", Phase.Raised)).Subject);
        Assert.All(rig.Of("blockage"), happened => Assert.InRange(happened.Seconds(), 1000, 1060));
        Assert.Empty(rig.Engine.Sink.ActiveAlarms);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(-3)]
    public void A_new_speed_is_learned(double change)
    {
        var rig = Play(
            Traffic(Straight, 3000, (leg, due) => Jam("BC", 2500, 2600)(leg, due > 1500 ? due + change : due))
        );

        rig.AssertAlarms("blockage B:C");
        Assert.Equal(10 + change, rig.Of("blockage")[0].Number("usual_s"), 0.2);
    }

    [Fact]
    public void A_restart_during_a_jam_keeps_the_alarm_until_the_belt_flows()
    {
        var sightings = Traffic(Straight, 1500, Jam("BC", 1000, 1200)).ToList();
        var rig = Play(sightings.Where(read => read.Time < 1100));
        rig.Restart(1100);
        sightings
            .Where(read => read.Time > 1100)
            .ToList()
            .ForEach(read => rig.Sighting(read.Time, read.Item, read.Location));

        rig.AssertAlarms("blockage B:C");
        Assert.InRange(rig.Of("blockage", Phase.Cleared)[0].Seconds(), 1200, 1220);
    }

    [Theory]
    [InlineData("weekday", 0)]
    [InlineData("overall", 1)]
    public void A_weekday_keeps_its_own_baseline(string baseline, int alarmsOnSecondSaturday)
    {
        var rig = Play(Days(13, day => (day % 7 == 5 ? 20 : 10, 0)), $"conveyors: [{{ baseline: {baseline} }}]");

        Assert.Equal(
            alarmsOnSecondSaturday,
            rig.Of("blockage", Phase.Raised).Count(raised => raised.Seconds() > 12 * 86_400)
        );
    }

    [Fact]
    public void Each_day_is_ranked_against_those_before_it()
    {
        int[] slowItems = [0, 0, 2, 0, 8, 2, 0, 9, 0];
        var rig = Play(Days(slowItems.Length, day => (10, slowItems[day])));
        rig.Restart(8.5 * 86_400);
        rig.AdvanceTo(9 * 86_400);

        var days = rig.Of("day");
        Assert.Equal(Enumerable.Range(5, 9).Select(day => $"2026-01-{day:00}"), days.Select(day => day.Facts["date"]));
        Assert.All(days.Take(4), day => Assert.Contains("too few days", day.Message, StringComparison.Ordinal));
        Assert.Equal(
            (1.0, "worst", 9.0),
            (days[7].Facts["rank"], days[7].Facts["behaviour"], days[7].Facts["isolated"])
        );
        Assert.Equal("best", days[8].Facts["behaviour"]);
    }

    [Fact]
    public void A_flood_of_items_is_bounded_and_reported()
    {
        var rig = Play(Traffic(Straight, 200, (_, due) => due));
        for (var i = 0; i < ItemPlant.MaxItems + 10; i++)
            rig.Sighting(300, $"flood{i}", "A");

        Assert.Contains(
            "forgets the oldest after A",
            Assert.Single(rig.Of("capacity")).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Steady_sightings_allocate_nothing()
    {
        var signals = Traffic(Straight, 20_000, (_, due) => due)
            .Select(read => Signal.Sighting(EngineRig.At(read.Time), read.Item, read.Location))
            .ToList();
        var engine = new EngineRig().Engine;
        var before = 0L;
        for (var i = 0; i < signals.Count; i++)
        {
            before = i == signals.Count / 2 ? GC.GetAllocatedBytesForCurrentThread() : before;
            engine.Process(signals[i]);
        }

        // The item table may still grow by a few entries; one allocation for each item would be 250 kB.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2000);
    }

    private static Func<string, double, double> Jam(string jammed, double from, double until) =>
        (leg, due) => leg == jammed && due >= from && due < until ? until + ((due - from) / 1000) : due;

    // An item about every 4 s; each leg of its route, named by letters, takes about 10 s unless it is delayed.
    private static IEnumerable<Read> Traffic(
        Func<Random, string> route,
        double seconds,
        Func<string, double, double> delay
    )
    {
        var random = new Random(7);
        List<Read> reads = [];
        for (var item = 0; item * 4 < seconds; item++)
        {
            var (time, stops) = ((item * 4) + random.NextDouble(), route(random));
            for (var i = 0; i < stops.Length; i++)
            {
                time = i == 0 ? time : delay(stops.Substring(i - 1, 2), time + 9.9 + (0.2 * random.NextDouble()));
                reads.Add(new(time, $"item{item}", stops[i].ToString()));
            }
        }

        return reads.OrderBy(read => read.Time);
    }

    private static IEnumerable<Read> Days(int count, Func<int, (double Transit, int SlowItems)> plan)
    {
        var random = new Random(2);
        return Enumerable
            .Range(0, count * 300)
            .SelectMany(item =>
            {
                var (day, index) = Math.DivRem(item, 300);
                var (start, isSlow) = (
                    (day * 86_400.0) + (index * 2),
                    index % 30 == 29 && index / 30 < plan(day).SlowItems
                );
                return new Read[]
                {
                    new(start, $"i{item}", "A"),
                    new(start + plan(day).Transit + (0.2 * random.NextDouble()) + (isSlow ? 30 : 0), $"i{item}", "B"),
                };
            })
            .OrderBy(read => read.Time);
    }

    private static EngineRig Play(IEnumerable<Read> reads, string yaml = "")
    {
        var rig = new EngineRig(yaml);
        foreach (var read in reads.OrderBy(read => read.Time))
            rig.Sighting(read.Time, read.Item, read.Location);
        return rig;
    }

    private readonly record struct Read(double Time, string Item, string Location);
}
