using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Time;

namespace EdgeMonitor.Import.Tests;

/// <summary>LINQ's own orders are the reference. The most signals are more than stay in memory.</summary>
public class SignalSpoolTests
{
    public static TheoryData<int> Counts => [0, 1, 256, 257, 200_000];

    [Theory]
    [MemberData(nameof(Counts))]
    public void Signals_come_back_whole_and_reversed(int count)
    {
        var signals = Mixed(count);
        using SignalSpool spool = new("log.csv");

        Assert.True(spool.Reversed(signals).SequenceEqual(Enumerable.Reverse(signals)));
    }

    [Theory]
    [MemberData(nameof(Counts))]
    public void Signals_come_back_whole_by_time_and_those_of_one_time_keep_their_order(int count)
    {
        var signals = Mixed(count);
        using SignalSpool spool = new("log.csv");

        Assert.True(spool.OldestFirst(signals).SequenceEqual(signals.OrderBy(signal => signal.Time)));
    }

    private static Signal[] Mixed(int count)
    {
        Random random = new(3);
        return [.. Enumerable.Range(0, count).Select(Draw)];

        Signal Draw(int index)
        {
            var time = Instant.FromSeconds(random.Next(5000));
            var name = $"kühl-{random.Next(7)}";
            return random.Next(5) switch
            {
                0 => Signal.Reading(time, name, random.NextDouble()),
                1 => Signal.Reading(time, name, -index, Measure.Celsius),
                2 => Signal.Edge(time, name, blocked: index % 2 == 0),
                3 => Signal.Sighting(time, $"箱{index}", name),
                _ => Signal.Sighting(time, $"{index}", name, $"chute-{index % 11}"),
            };
        }
    }
}
