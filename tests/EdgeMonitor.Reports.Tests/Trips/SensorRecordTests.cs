using EdgeMonitor.Core.Spooling;
using EdgeMonitor.Detection;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Reports.Trips;
using EdgeMonitor.Storage;

namespace EdgeMonitor.Reports.Tests.Trips;

public class SensorRecordTests
{
    // Mean kinetic temperatures for ΔH = 83.144 kJ/mol, computed apart from this code.
    [Theory]
    [InlineData(20, 15, 6.667, 7.705)]
    [InlineData(18, 15, 7.5, 8.786)]
    [InlineData(22, -5, 4.167, 4.510)]
    public void A_day_gives_the_known_means(int hoursAtFive, double otherwise, double mean, double kinetic)
    {
        var record = Record(Enumerable.Range(0, 25).Select(hour => (60 * hour, hour < hoursAtFive ? 5 : otherwise)));

        Assert.Equal(mean, record.Mean, 3);
        Assert.Equal(kinetic, record.MeanKinetic!.Value, 3);
        Assert.Equal(hoursAtFive * 3600, record.InRangeSeconds);
        Assert.Equal(otherwise, Assert.Single(record.Excursions).Peak);
    }

    [Fact]
    public void A_gap_counts_as_neither_in_nor_out_of_range_and_parts_two_excursions()
    {
        var record = Record([(0, 5), (10, 9), (20, 11), (200, 10), (210, 8), (220, 1), (230, 5)]);

        Assert.Equal(
            (20 * 60, 20 * 60, 10 * 60, 180 * 60),
            (record.InRangeSeconds, record.SecondsBeyond(Side.High), record.SecondsBeyond(Side.Low), record.GapSeconds)
        );
        Assert.Equal([11, 10, 1], record.Excursions.Select(excursion => excursion.Peak));
        Assert.Equal((5 + 9 + 10 + 8 + 1) / 5.0, record.Mean, 9);
    }

    [Fact]
    public void A_period_that_the_readings_do_not_fill_ends_in_a_gap() =>
        Assert.Equal(100 * 60, Record([(0, 5), (10, 5), (20, 5)], DateTimeOffset.UnixEpoch.AddMinutes(120)).GapSeconds);

    [Fact]
    public void A_logger_that_was_slowed_down_has_no_gaps()
    {
        var (quick, slow) = (
            Enumerable.Range(0, 300).Select(minute => (minute, 4.0)),
            Enumerable.Range(0, 41).Select(row => (300 + (15 * row), 12.0))
        );

        var record = Record([.. quick, .. slow, (1000, 12)]);

        Assert.Equal(10 * 3600, record.SecondsBeyond(Side.High));
        Assert.Equal(100 * 60, Assert.Single(record.Gaps).Seconds);
    }

    [Theory]
    [InlineData(3, 30, 0)]
    [InlineData(5, 240, 9)]
    [InlineData(720, 1440, 9)]
    public void Bursts_leave_no_gaps_and_nights_do(int minutesOn, int cycle, int gaps) =>
        Assert.Equal(
            gaps,
            Record(
                Enumerable
                    .Range(0, 10 * cycle)
                    .Where(minute => minute % cycle < minutesOn)
                    .Select(minute => (minute, 12.0))
            ).Gaps.Count
        );

    [Fact]
    public void A_longer_wait_is_never_less_of_a_gap()
    {
        Random random = new(3);
        for (var round = 0; round < 200; round++)
        {
            List<int> waits = [.. Enumerable.Repeat(1, 100)];
            for (var run = 0; run < 5; run++)
                waits.AddRange([.. Enumerable.Repeat(random.Next(2, 90), random.Next(1, 12)), .. waits[..60]]);
            var minute = 0;

            var record = Record([(0, 5), .. waits.Select(wait => (minute += wait, 5.0))]);

            var shortestGap = record.Gaps.Select(gap => gap.Seconds).DefaultIfEmpty(double.MaxValue).Min();
            Assert.Equal(waits.Count(wait => wait * 60 >= shortestGap), record.Gaps.Count);
        }
    }

    [Fact]
    public void More_readings_than_memory_holds_come_back_in_order_of_time()
    {
        const int Count = 300_000;
        var times = Enumerable.Range(0, Count).ToArray();
        new Random(4).Shuffle(times.AsSpan(Count - 20_000));
        using Scratch scratch = new("the test");
        PointSeries series = new(scratch);

        foreach (var time in times)
            series.Add(new(time, -time));

        Assert.True(
            series
                .InOrder()
                .SelectMany(piece => piece)
                .SequenceEqual(Enumerable.Range(0, Count).Select(time => new Point(time, -time)))
        );
    }

    private static SensorRecord Record(IEnumerable<(int Minute, double Value)> readings, DateTimeOffset? to = null)
    {
        using var trip = new Trip(
            Config.Valid("temperature: [{ match: t1, limits: [{ above: 8 }, { below: 2 }] }]", root =>
                DetectionOptions.Read(root)
            ),
            _ => true
        )
        {
            To = to,
        };
        foreach (var (minute, value) in readings)
            trip.Add(new StoredReading("t1", minute * 60_000L, value));
        return Assert.Single(trip.Records());
    }
}
