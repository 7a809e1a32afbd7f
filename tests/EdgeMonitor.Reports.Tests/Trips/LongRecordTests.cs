using EdgeMonitor.Core.Spooling;
using EdgeMonitor.Detection;
using EdgeMonitor.Reports.Trips;
using EdgeMonitor.Reports.Trips.Files;
using EdgeMonitor.Storage;

namespace EdgeMonitor.Reports.Tests.Trips;

/// <summary>Records with more excursions and gaps than a report holds in memory.</summary>
public class LongRecordTests
{
    private const long Minute = 60_000;

    [Fact]
    public void Every_excursion_and_gap_is_listed_whole_and_in_order_of_time()
    {
        // Each half hour has two readings above the limit, and then no reading for ten minutes.
        const int HalfHours = 20_000;
        using Trip trip = new(
            Config.Valid("temperature: [{ match: t1, limits: [{ above: 8 }] }]", root => DetectionOptions.Read(root)),
            _ => true
        );
        foreach (var minute in Enumerable.Range(0, (30 * HalfHours) + 1).Where(minute => minute % 30 <= 20))
            trip.Add(new StoredReading("t1", minute * Minute, minute % 30 is 5 or 6 ? 9 : 5));

        var rows = EventRows.Of(trip, trip.Records()).Select(row => $"{row[0]} {row[2]} {row[4]}");

        var expected = Enumerable
            .Range(0, HalfHours)
            .Select(index => DateTime.UnixEpoch.AddMinutes(30 * index))
            .SelectMany(start =>
                new[] { $"{start.AddMinutes(5):s}.000Z above 120", $"{start.AddMinutes(20):s}.000Z gap 600" }
            );
        Assert.Equal(expected, rows);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(1000)]
    public void The_greatest_are_those_of_a_full_sort(int count)
    {
        Random random = new(2);
        var values = Enumerable.Range(0, count).Select(index => (Length: random.Next(40), Index: index)).ToList();

        Assert.Equal(
            values.OrderByDescending(value => value.Length).Take(50),
            Sequences.Greatest(values, 50, value => value.Length)
        );
    }
}
