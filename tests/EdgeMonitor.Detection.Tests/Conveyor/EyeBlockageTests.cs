using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Signals;

namespace EdgeMonitor.Detection.Tests.Conveyor;

public class EyeBlockageTests
{
    [Theory]
    [InlineData(1, 4, 0.08, "e1:e2")]
    [InlineData(2, 12, 0.08, "e2:e3")]
    [InlineData(3, 21, 0, "e3:e4")]
    [InlineData(4, 30, 0, "e4:e5")]
    [InlineData(5, 16.2, 0.08, "e3:e4")]
    [InlineData(6, 9, 0, "e2:e3")]
    [InlineData(7, 32.2, 0.08, "e4:e5")]
    public void A_jam_is_one_alarm_on_its_segment_raised_while_jammed(
        int seed,
        double metres,
        double queueGap,
        string segment
    )
    {
        var rig = new Belt
        {
            Seed = seed,
            QueueGap = queueGap,
            Nuisance = 0.003,
            Jams = [(metres, 600, 800)],
        }.Run(1400);

        rig.AssertAlarms($"blockage {segment}");
        Assert.InRange(rig.Of("blockage", Phase.Raised)[0].Seconds(), 600, 640);
        var cleared = rig.Of("blockage", Phase.Cleared)[0];
        Assert.InRange(cleared.Seconds(), 800, 880);
        Assert.InRange(cleared.Number("duration_s"), 185, 290);
        Assert.InRange(cleared.Number("items"), 5, 60);
        Assert.Empty(rig.Of("speed"));
    }

    [Fact]
    public void Dieback_updates_the_same_alarm()
    {
        var rig = new Belt { Jams = [(28, 600, 900)] }.Run(1200);

        rig.AssertAlarms("blockage e4:e5");
        var last = rig.Of("blockage", Phase.Updated)[^1];
        Assert.Equal(["e4:e5", "e3:e4", "e2:e3", "e1:e2"], Assert.IsType<string[]>(last.Facts["segments"]));
        Assert.Equal(Severity.Critical, last.Severity);
    }

    [Fact]
    public void Two_jams_at_once_are_two_alarms() =>
        new Belt { Jams = [(31, 600, 760), (4, 635, 800)] }
            .Run(1100)
            .AssertAlarms("blockage e4:e5", "blockage e1:e2");

    [Fact]
    public void A_belt_that_stops_unannounced_is_one_stop_and_no_jam()
    {
        var rig = new Belt { Pace = time => time is > 600 and < 700 ? 0 : 1 }.Run(1000);

        rig.AssertAlarms("stop belt");
        Assert.InRange(rig.Of("stop")[0].Seconds(), 600, 625);
        Assert.InRange(rig.Of("stop", Phase.Cleared)[0].Number("duration_s"), 100, 105);
        Assert.Empty(rig.Of("speed"));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(20)]
    public void Lost_and_added_items_and_bounce_are_only_noted(double headway)
    {
        var edges = new Belt { Nuisance = 0.005, MeanHeadwaySeconds = headway }.Edges(1000 * headway);
        var bounce = edges.SelectMany(edge =>
            new[] { edge, (edge.Time + 0.002, edge.Eye, !edge.Blocked), (edge.Time + 0.004, edge.Eye, edge.Blocked) }
        );
        var rig = Belt.Play(new(Belt.Yaml), bounce, edges[^1].Time);

        rig.AssertAlarms();
        Assert.Contains(rig.Of("item"), note => note.Facts["class"] is "lost");
    }

    [Theory]
    [InlineData(0.0125, false)]
    [InlineData(0.0125, true)]
    [InlineData(1, true)]
    [InlineData(20, false)]
    public void Thirty_items_are_enough_at_any_time_scale(double scale, bool isRegular)
    {
        var edges = new Belt
        {
            IsRegular = isRegular,
            Jams = [(12, 170, 280)],
            IsFed = time => time < 400,
        }.Edges(500);
        var rig = Belt.Play(new(Belt.Yaml), edges.Select(edge => edge with { Time = edge.Time * scale }), 5000 * scale);

        rig.AssertAlarms("blockage e2:e3");
        Assert.InRange(rig.Of("blockage", Phase.Raised)[0].Number("usual_s") / scale, 15.9, 16.1);
    }

    [Fact]
    public void The_belt_need_not_be_empty_at_the_start()
    {
        var edges = new Belt { Jams = [(12, 400, 500)] }.Edges(700);
        var rig = Belt.Play(new(Belt.Yaml), edges.Where(edge => edge.Time > 200), 700);

        rig.AssertAlarms("blockage e2:e3");
        Assert.Equal(Belt.TransitSeconds, rig.Of("blockage")[0].Number("usual_s"), 0.1);
    }

    [Fact]
    public void An_alarm_ends_when_the_traffic_ends_with_its_queue()
    {
        var rig = new Belt
        {
            IsRegular = true,
            Jams = [(14, 300, 400)],
            IsFed = time => time < 319,
        }.Run(600);

        // Of the items fed every 5 s, those from 270 s to 315 s reach the jam.
        rig.AssertAlarms("blockage e2:e3");
        Assert.InRange(rig.Of("blockage", Phase.Cleared)[0].Number("items"), 9, 10);
    }

    [Fact]
    public void One_item_standing_on_an_eye_is_enough()
    {
        var rig = new Belt
        {
            IsRegular = true,
            MeanHeadwaySeconds = 100,
            Jams = [(16.2, 3000, 3090)],
        }.Run(3400);

        rig.AssertAlarms("blockage e3:e4");
        Assert.Equal("e3", rig.Of("blockage")[0].Facts["eye"]);
        Assert.InRange(rig.Of("blockage")[0].Seconds(), 3034, 3039);
    }

    [Fact]
    public void A_planned_stop_is_no_jam_and_a_jam_after_it_is()
    {
        var belt = new Belt
        {
            Pace = time => time < 600 ? 1 : Math.Clamp((time - 900) / 3, 0, 1),
            Jams = [(12, 1100, 1200)],
        };
        var rig = Belt.Play(
            new(Belt.Yaml + "    running: motor"),
            [.. belt.Edges(1400), (600, "motor", false), (900, "motor", true)],
            1400
        );

        rig.AssertAlarms("blockage e2:e3");
        Assert.InRange(rig.Of("blockage")[0].Seconds(), 1100, 1140);
    }

    [Theory]
    [InlineData(23, 0.08)]
    [InlineData(24.1, 0)]
    public void Waiting_in_an_accumulation_zone_is_no_jam(double stopAt, double queueGap)
    {
        var belt = new Belt { QueueGap = queueGap, Jams = [(stopAt, 400, 550), (stopAt, 700, 730), (28, 1000, 1150)] };
        var rig = belt.Run(1400, "    accumulation: ['e3:e4']");

        rig.AssertAlarms("blockage e4:e5");
        Assert.InRange(rig.Of("blockage")[0].Seconds(), 1000, 1040);
    }

    [Fact]
    public void A_jam_before_a_zone_that_still_has_room_is_not_its_queue() =>
        new Belt
        {
            MeanHeadwaySeconds = 8,
            IsRegular = true,
            Jams = [(23, 400, 700), (12, 402, 500)],
        }
            .Run(1000, "    accumulation: ['e3:e4']")
            .AssertAlarms("blockage e2:e3");

    [Fact]
    public void A_zone_that_stands_for_longer_than_its_limit_is_blocked()
    {
        var rig = new Belt { Jams = [(23, 400, 480), (23, 700, 1000)] }.Run(
            1300,
            "    accumulation: ['e3:e4']\n    accumulation_limit: 2m"
        );

        rig.AssertAlarms("blockage e3:e4");
        Assert.InRange(rig.Of("blockage")[0].Seconds(), 820, 850);
    }

    [Fact]
    public void A_set_threshold_waits_for_that_score()
    {
        var belt = new Belt { Jams = [(12, 600, 800)] };
        var (adaptive, set) = (belt.Run(900).Of("blockage")[0], belt.Run(900, "    threshold: 500").Of("blockage")[0]);

        Assert.InRange(set.Seconds() - adaptive.Seconds(), 5, 9);
    }

    [Fact]
    public void A_skewed_device_clock_and_batched_delivery_change_nothing()
    {
        var rig = new EngineRig(Belt.Yaml);
        foreach (var (time, eye, blocked) in new Belt { Jams = [(12, 600, 700)] }.Edges(900))
        {
            rig.Engine.Process(
                Signal.Edge(EngineRig.At(time - 86_400), eye, blocked),
                EngineRig.At(10 * Math.Ceiling(time / 10))
            );
        }

        rig.AssertAlarms("blockage e2:e3");
        Assert.InRange(rig.Of("blockage")[0].Seconds(), 600, 650);
    }

    [Theory]
    [InlineData(3600)]
    [InlineData(-3600)]
    public void A_step_of_the_device_clock_is_no_jam(double step)
    {
        var rig = new EngineRig(Belt.Yaml);
        foreach (var (time, eye, blocked) in new Belt().Edges(900))
        {
            rig.Engine.Process(
                Signal.Edge(EngineRig.At(time + (time > 500 ? step : 0)), eye, blocked),
                EngineRig.At(time)
            );
        }

        rig.AssertAlarms();
    }

    [Theory]
    [InlineData(590)]
    [InlineData(700)]
    public void A_restart_neither_relearns_nor_raises_twice(double restartAt)
    {
        var edges = new Belt { Jams = [(12, 610, 800)] }.Edges(1100);
        var rig = Belt.Play(new(Belt.Yaml), edges.Where(edge => edge.Time < restartAt), restartAt);
        rig.Restart(restartAt + 2);
        Belt.Play(rig, edges.Where(edge => edge.Time > restartAt + 2), 1100);

        rig.AssertAlarms("blockage e2:e3");
        Assert.InRange(rig.Of("blockage")[0].Seconds(), 610, 645);
        Assert.InRange(rig.Of("blockage", Phase.Cleared)[0].Seconds(), 800, 900);
    }

    [Fact]
    public void A_steady_belt_allocates_nothing()
    {
        var edges = new Belt()
            .Edges(6000)
            .ConvertAll(edge => Signal.Edge(EngineRig.At(edge.Time), string.Intern(edge.Eye), edge.Blocked));
        var rig = new EngineRig(Belt.Yaml);
        var engine = rig.Engine;
        var before = 0L;
        for (var i = 0; i < edges.Count; i++)
        {
            before = i == edges.Count / 2 ? GC.GetAllocatedBytesForCurrentThread() : before;
            engine.Process(edges[i]);
        }

        var allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        Assert.Empty(rig.Events);
        Assert.Equal(0, allocated);
    }
}
