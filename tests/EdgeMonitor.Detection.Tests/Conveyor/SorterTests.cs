using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Signals;

namespace EdgeMonitor.Detection.Tests.Conveyor;

/// <summary>A scanner and ten chutes, 10 to 28 s away, with an item every 2 s and 3% of the chutes' reads missed.</summary>
public class SorterTests
{
    private const double JamAt = 5000;
    private const double JamEnds = 5300;
    private const int Chutes = 10;

    private static readonly string Exits = string.Join(", ", Enumerable.Range(0, Chutes).Select(chute => $"c{chute}"));
    private static readonly string Yaml =
        $"conveyors: [{{ name: sorter, locations: [scan, {Exits}], exits: [{Exits}] }}]";

    [Theory]
    [InlineData(0, false)]
    [InlineData(5, false)]
    [InlineData(0, true)]
    [InlineData(5, true)]
    public void A_jam_on_the_trunk_is_one_alarm_within_a_minute(int firstHeld, bool tellsDestination)
    {
        var rig = Play(Sort(isHeld: chute => chute >= firstHeld, tellsDestination));

        Assert.InRange(int.Parse(Assert.Single(rig.Raised())["blockage scan:c".Length..]), firstHeld, Chutes);
        Assert.InRange(rig.Of("blockage")[0].Seconds(), JamAt, JamAt + 60);
        Assert.InRange(Assert.Single(rig.Of("blockage", Phase.Cleared)).Seconds(), JamEnds, JamEnds + 200);
        Assert.Contains(rig.Of("blockage"), happened =>
            happened.Message.Contains($"check the trunk before c{firstHeld}", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(9)]
    public void A_destination_shows_a_jam_on_one_chute_after_a_few_items(int jammed)
    {
        var rig = Play(Sort(isHeld: chute => chute == jammed, tellsDestination: true));

        rig.AssertAlarms($"blockage scan:c{jammed}");
        Assert.InRange(rig.Of("blockage")[0].Number("items"), 3, 4);
        Assert.True(rig.Of("blockage", Phase.Cleared)[0].Seconds() >= JamEnds);
    }

    [Fact]
    public void A_chute_that_is_idle_has_no_dead_reader_but_one_that_items_are_sent_to_has()
    {
        var reads = Sort(isHeld: _ => false, tellsDestination: true).Where(read => read.Subject != "c3").ToList();

        Play(reads.Where(read => read.Destination != "c3")).AssertAlarms();
        Assert.Contains("sensor c3", Play(reads).Raised());
    }

    [Fact]
    public void A_destination_beyond_the_next_reader_is_kept_until_it_can_be_used()
    {
        // Only the induction, 5 s before the scanner, says where an item is bound.
        var reads = Sort(isHeld: chute => chute == 4, tellsDestination: true);
        var inducted = reads
            .Where(read => read.Subject == "scan")
            .Select(read => read with { Subject = "in", Time = read.Time.AddSeconds(-5) });

        var rig = Play([.. inducted, .. reads.Select(read => read with { Destination = null })], "conveyors: [{}]");

        rig.AssertAlarms("blockage scan:c4");
        Assert.InRange(rig.Of("blockage")[0].Number("items"), 3, 4);
    }

    private static List<Signal> Sort(Func<int, bool> isHeld, bool tellsDestination)
    {
        Random random = new(11);
        List<Signal> reads = [];
        for (var item = 0; item < 4000; item++)
        {
            var chute = random.Next(Chutes);
            var start = (2 * item) + random.NextDouble();
            var due = start + 10 + (2 * chute) + (0.4 * random.NextDouble());
            if (isHeld(chute) && due is > JamAt and < JamEnds)
                due = JamEnds + ((due - JamAt) / 1000);
            reads.Add(Signal.Sighting(EngineRig.At(start), $"p{item}", "scan", tellsDestination ? $"c{chute}" : null));
            if (random.NextDouble() > 0.03)
                reads.Add(Signal.Sighting(EngineRig.At(due), $"p{item}", $"c{chute}"));
        }

        return reads;
    }

    private static EngineRig Play(IEnumerable<Signal> reads, string? yaml = null)
    {
        EngineRig rig = new(yaml ?? Yaml);
        foreach (var read in reads.OrderBy(read => read.Time))
            rig.Engine.Process(read);
        return rig;
    }
}
