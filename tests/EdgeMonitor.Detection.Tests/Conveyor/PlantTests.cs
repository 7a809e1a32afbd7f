using EdgeMonitor.Core.Events;

namespace EdgeMonitor.Detection.Tests.Conveyor;

/// <summary>Merges, diverts, zones and pick stations, with anonymous eyes.</summary>
public class PlantTests
{
    private const double JamAt = 700;
    private const double JamEnds = 850;
    private const double End = 1200;

    private const string MergeYaml = "conveyors: [{ name: a, eyes: [a1, a2, m, n] }, { name: b, eyes: [b1, b2, m] }]";
    private const string ZoneYaml = """
        conveyors:
          - name: belt
            eyes: [f1, f2, f3, z1, z2, z3, z4]
            accumulation: ["f3:z1", "z1:z2", "z2:z3", "z3:z4"]
        """;

    [Theory]
    [InlineData("n", 3, "m:n")]
    [InlineData("a2", 3, "a1:a2")]
    [InlineData("b2", 3, "b1:b2")]
    public void A_jam_at_a_merge_is_one_alarm(string jammed, double metres, string segment)
    {
        var rig = Play(MergeYaml, Merge(jammed, metres));

        rig.AssertAlarms($"blockage {segment}");
        AssertStandsThroughTheJam(rig, withinSeconds: 40);
    }

    [Fact]
    public void A_queue_that_backs_up_into_both_lanes_is_one_incident()
    {
        var events = Play(MergeYaml, Merge("n", 1)).Of("blockage");

        Assert.Single(events.Select(happened => happened.Facts["incident"]).Distinct());
        Assert.Equal(
            ["a1:a2", "a2:m", "b1:b2", "b2:m", "m:n"],
            Assert.IsType<string[]>(events[^1].Facts["segments"]).Order()
        );
    }

    [Theory]
    [InlineData(0.75)]
    [InlineData(1.4)]
    public void A_merge_learns_a_new_speed(double slowdown)
    {
        const double ChangeAt = 300;
        var edges = Merge("n", 3).Select(edge => edge with { Time = Stretch(edge.Time) });

        var rig = Belt.Play(new(MergeYaml), edges, Stretch(End));

        rig.AssertAlarms("blockage m:n");
        var segments = rig.Engine.Conveyors.Lines.SelectMany(line => line.Segments);
        Assert.Equal(
            [12, 6, 12, 12, 8],
            segments.Select(segment => Math.Round(segment.UsualSeconds!.Value / slowdown))
        );

        double Stretch(double time) => time + (Math.Max(0, time - ChangeAt) * (slowdown - 1));
    }

    [Fact]
    public void Both_lanes_are_watched_across_a_dead_eye_at_their_merge()
    {
        var edges = Merge("n", 3).Where(edge => edge.Eye != "m" || edge.Time < 300);

        var rig = Play(MergeYaml, edges);

        Assert.Equal("m", Assert.Single(rig.Engine.Sink.ActiveAlarms).Subject);
        var jam = Assert.Single(rig.Of("blockage", Phase.Raised), raised => raised.Seconds() > JamAt);
        Assert.Matches("^[ab]2:n$", jam.Subject);
    }

    [Fact]
    public void Joined_conveyors_keep_what_they_learned_over_a_restart()
    {
        var edges = Merge("b2", 3);
        var rig = Belt.Play(new(MergeYaml), edges.Where(edge => edge.Time < JamAt - 20), JamAt - 20);
        rig.Restart(JamAt - 20);
        Belt.Play(rig, edges.Where(edge => edge.Time >= JamAt - 20), End);

        rig.AssertAlarms("blockage b1:b2");
        Assert.Equal(["conveyor/a", "conveyor/b"], rig.Engine.SaveState().Select(part => part.Key));
        Assert.Equal(12, rig.Of("blockage")[0].Number("usual_s"), 0.1);
    }

    [Theory]
    [InlineData("none")]
    [InlineData("a1")]
    [InlineData("b1")]
    [InlineData("b2")]
    public void Items_are_conserved_at_a_divert(string jammed)
    {
        var lanes = Lanes(jammed, 3, ("t1", 1), ("t2", 6), ("a1", 6), ("a2", 4), ("b1", 8), ("b2", 6));
        Lane[][] routes =
        [
            [.. lanes[..4]],
            [.. lanes[..4]],
            [.. lanes[..2], .. lanes[4..]],
        ];
        var edges = new Floor(2, 4, InOrders(routes)).Edges(End);

        var rig = Play("conveyors: [{ eyes: [t1, t2, a1, a2] }, { eyes: [t2, b1, b2] }]", edges);

        if (jammed == "none")
        {
            rig.AssertAlarms();
            return;
        }

        Assert.Single(rig.Raised());
        Assert.Contains(Assert.IsType<string[]>(rig.Of("blockage")[^1].Facts["segments"]), name =>
            name.EndsWith(jammed, StringComparison.Ordinal)
        );
        AssertStandsThroughTheJam(rig, withinSeconds: 70);
    }

    [Fact]
    public void Orders_that_are_picked_are_no_jam_and_hide_none()
    {
        var lanes = Lanes("p4", 3, ("p1", 1), ("p2", 6), ("p3", 6), ("p4", 6));
        Lane[][] routes = [lanes, lanes, lanes[..2]];
        var edges = new Floor(3, 3, InOrders(routes)).Edges(End);

        var rig = Play("conveyors: [{ eyes: [p1, p2, p3, p4], take_off: ['p2:p3'] }]", edges);

        rig.AssertAlarms("blockage p3:p4");
    }

    [Theory]
    [InlineData("z2", 0.2, "z1:z2", 12)]
    [InlineData("z4", 0.7, "z3:z4", 12)]
    [InlineData("f2", 3, "f1:f2", 30)]
    [InlineData("f3", 3, "f2:f3", 30)]
    public void A_zone_or_its_feed_is_jammed_when_the_way_ahead_is_free(
        string jammed,
        double metres,
        string segment,
        double seconds
    )
    {
        // The machine pauses for long enough to fill the zones and the feed.
        var rig = Play(ZoneYaml, Zones(jammed, metres, time => time is < 300 or > 400));

        rig.AssertAlarms($"blockage {segment}");
        AssertStandsThroughTheJam(rig, seconds);
    }

    [Theory]
    [InlineData(false, new string[0])]
    [InlineData(true, new[] { "blockage z3:z4" })]
    public void An_item_that_the_machine_does_not_take_is_a_jam_only_if_it_is_ready(bool isReady, string[] alarms)
    {
        var edges = Zones("none", 0, time => time is < JamAt or > JamEnds);

        var rig = Play(
            $"{ZoneYaml}\n    ready: packer",
            [.. edges, (0, "packer", true), (JamAt, "packer", isReady), (JamEnds, "packer", true)]
        );

        rig.AssertAlarms(alarms);
    }

    [Fact]
    public void A_plain_belt_queues_while_its_machine_is_not_ready()
    {
        var lanes = Lanes("none", 0, ("e1", 1), ("e2", 6), ("e3", 6));
        lanes[2] = lanes[2] with { IsOpen = time => time is < JamAt or > JamEnds };
        var edges = new Floor(4, 4, _ => lanes).Edges(End);
        const string Yaml = "conveyors: [{ eyes: [e1, e2, e3], ready: packer }]";

        Play(Yaml, [.. edges, (JamAt, "packer", false), (JamEnds, "packer", true)]).AssertAlarms();
        Play(Yaml, edges).AssertAlarms("blockage e2:e3");
    }

    [Fact]
    public void A_segment_whose_own_motor_stands_blocks_neither_itself_nor_the_one_before()
    {
        var lanes = Lanes("e4", 3, ("e1", 1), ("e2", 6), ("e3", 6), ("e4", 6));
        lanes[2] = lanes[2] with { IsRunning = time => time is < 300 or > 420 };
        var edges = new Floor(5, 4, _ => lanes).Edges(End);
        const string Yaml = "conveyors: [{ eyes: [e1, e2, e3, e4], segments: [{ name: 'e2:e3', running: m2 }] }]";

        var rig = Play(Yaml, [.. edges, (300, "m2", false), (420, "m2", true)]);

        rig.AssertAlarms("blockage e3:e4");
        AssertStandsThroughTheJam(rig, withinSeconds: 30);
    }

    [Fact]
    public void A_queue_that_crawls_is_reported()
    {
        // A gate lets one item by every 8 s, where one comes every 4.
        var lanes = Lanes("none", 0, ("e1", 1), ("gate", 14), ("e2", 1), ("e3", 6));
        lanes[1] = lanes[1] with { IsOpen = time => time is < JamAt or > JamEnds || time % 8 < 0.8 };
        var edges = new Floor(6, 4, _ => lanes).Edges(End);

        var rig = Play("conveyors: [{ eyes: [e1, e2, e3] }]", edges);

        rig.AssertAlarms("blockage e1:e2");
        Assert.InRange(rig.Of("blockage")[0].Seconds(), JamAt, JamEnds);
    }

    private static EngineRig Play(string yaml, IEnumerable<(double, string, bool)> edges) =>
        Belt.Play(new(yaml), edges, End);

    private static void AssertStandsThroughTheJam(EngineRig rig, double withinSeconds)
    {
        Assert.InRange(rig.Of("blockage", Phase.Raised)[0].Seconds(), JamAt, JamAt + withinSeconds);
        Assert.InRange(rig.Of("blockage", Phase.Cleared)[0].Seconds(), JamEnds, End);
    }

    private static Lane[] Lanes(string jammed, double metres, params (string Eye, double Metres)[] layout)
    {
        var lanes = Array.ConvertAll(layout, lane => new Lane(lane.Eye, lane.Metres));
        if (Array.FindIndex(lanes, lane => lane.Eye == jammed) is >= 0 and var index)
            lanes[index] = lanes[index] with { Jam = (metres, JamAt, JamEnds) };
        return lanes;
    }

    // The cartons of an order, two on average, go the same way.
    private static Func<Random, Lane[]> InOrders(Lane[][] routes)
    {
        var route = routes[0];
        return random =>
        {
            if (random.Next(2) == 0)
                route = routes[random.Next(routes.Length)];
            return route;
        };
    }

    private static List<(double Time, string Eye, bool Blocked)> Merge(string jammed, double metres)
    {
        var lanes = Lanes(
            jammed,
            metres,
            ("a1", 1),
            ("a2", 6),
            ("a3", 1),
            ("b1", 1),
            ("b2", 6),
            ("b3", 2),
            ("m", 2),
            ("n", 6)
        );
        Lane[][] routes =
        [
            [.. lanes[..3], .. lanes[6..]],
            lanes[3..],
        ];
        return new Floor(1, 3, random => routes[random.Next(2)]).Edges(End);
    }

    private static List<(double Time, string Eye, bool Blocked)> Zones(
        string jammed,
        double metres,
        Func<double, bool> takesItems
    )
    {
        var lanes = Lanes(jammed, metres, ("f1", 1), ("f2", 6), ("f3", 6), ("z1", 1), ("z2", 1), ("z3", 1), ("z4", 1));
        for (var zone = 3; zone < lanes.Length; zone++)
            lanes[zone] = lanes[zone] with { IsZone = true };
        lanes[^1] = lanes[^1] with { IsOpen = takesItems };
        return new Floor(7, 5, _ => lanes).Edges(End);
    }
}
