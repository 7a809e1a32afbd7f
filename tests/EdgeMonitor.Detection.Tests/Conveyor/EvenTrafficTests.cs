using EdgeMonitor.Core.Events;

namespace EdgeMonitor.Detection.Tests.Conveyor;

/// <summary>Fillers, indexing belts and polled eyes, where many delays fit alike.</summary>
public class EvenTrafficTests
{
    private static readonly Belt Filler = new()
    {
        IsRegular = true,
        MeanHeadwaySeconds = 2.5,
        Jams = [(7, 600, 700), (20, 1100, 1200)],
    };

    [Fact]
    public void A_filler_that_starts_on_a_full_belt_learns_its_transit_from_the_first_gap()
    {
        var rig = Belt.Play(new(Belt.Yaml), Filler.Edges(1500).Where(edge => edge.Time > 200), 1500);

        rig.AssertAlarms("blockage e1:e2", "blockage e3:e4");
        var raised = rig.Of("blockage", Phase.Raised);
        Assert.Null(raised[0].Facts["usual_s"]);
        Assert.Equal(Belt.TransitSeconds, raised[1].Number("usual_s"), 0.1);
        Assert.All(rig.Of("blockage", Phase.Cleared), cleared => Assert.Null(cleared.Facts["explanation"]));
    }

    [Fact]
    public void An_approximate_transit_time_decides_at_once()
    {
        var yaml = Belt.Yaml + "    segments: [{ name: 'e1:e2', transit: 15s }]";

        var rig = Belt.Play(new(yaml), Filler.Edges(900).Where(edge => edge.Time > 200), 900);

        Assert.Equal(Belt.TransitSeconds, rig.Of("blockage")[0].Number("usual_s"), 0.1);
    }

    [Fact]
    public void Uneven_spacing_that_repeats_is_learned()
    {
        double[] offsets = [0, 2, 5, 10, 17];
        var starts = Enumerable.Range(0, 100).Select(item => (26 * (item / 5)) + offsets[item % 5]);
        var pulses = starts.SelectMany(start => new[] { (Time: start, Eye: "a"), (Time: start + 1.5, Eye: "b") });
        var seen = pulses.Where(pulse => pulse.Eye == "a" || pulse.Time is < 300 or > 400);
        var edges = seen.SelectMany(pulse =>
            new[] { (pulse.Time, pulse.Eye, true), (pulse.Time + 0.5, pulse.Eye, false) }
        );

        Belt.Play(new("conveyors: [{ eyes: [a, b] }]"), edges, 520).AssertAlarms("blockage a:b");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void An_indexing_belt_with_no_contact_has_one_alarm_for_a_jam(int seed)
    {
        // It moves for two seconds and dwells for two to four, and one slot in ten is empty.
        Random random = new(seed);
        List<bool> isMoving = [];
        List<bool> isFed = [];
        while (isMoving.Count < 3000)
        {
            var dwell = Enumerable.Repeat(false, random.Next(2, 5)).ToList();
            isMoving.AddRange([true, true, .. dwell]);
            isFed.AddRange([random.Next(10) > 0, false, .. dwell]);
        }

        Belt belt = new()
        {
            IsRegular = true,
            MeanHeadwaySeconds = 2,
            Pace = time => Convert.ToInt32(isMoving[(int)time]),
            IsFed = time => isFed[(int)time],
            Jams = [(12, 2000, 2200)],
        };
        var rig = Belt.Play(new(Belt.Yaml), belt.Edges(3000).Where(edge => edge.Time > 300), 3000);

        // The belt is so full that the queue reaches the segment before at once.
        Assert.Single(rig.Raised());
        var cleared = Assert.Single(rig.Of("blockage", Phase.Cleared));
        Assert.Equal("e2:e3", cleared.Facts["head"]);
        Assert.InRange(cleared.Number("usual_s"), 37, 43);
    }

    [Fact]
    public void Polled_eyes_have_one_alarm_for_a_jam_and_none_is_dirty()
    {
        // Four times as fast, so that an item passes in one or two polls.
        var edges = new Belt { MeanHeadwaySeconds = 4, Jams = [(12, 3000, 3400)] }.Edges(6000);
        var polled = edges
            .GroupBy(edge => (Time: Math.Ceiling(edge.Time) / 4, edge.Eye))
            .Select(poll => (poll.Key.Time, poll.Key.Eye, poll.Last().Blocked));

        var rig = Belt.Play(new(Belt.Yaml), polled, 1500);

        rig.AssertAlarms("blockage e2:e3");
        Assert.Equal(Belt.TransitSeconds / 4, rig.Of("blockage")[0].Number("usual_s"), 0.25);
    }
}
