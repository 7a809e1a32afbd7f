using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Signals;

namespace EdgeMonitor.Detection.Tests.Conveyor;

/// <summary>A belt runs on while the gateway stalls or loses its eyes.</summary>
public class UnwatchedBeltTests
{
    private const double Start = 900,
        End = 2000,
        JamAt = 1600;

    private static readonly (double, double, double)[] Jam = [(20, JamAt, JamAt + 120)];

    public static MatrixTheoryData<double, bool> Stalls => new([1, 3, 60], [true, false]);

    [Theory]
    [MemberData(nameof(Stalls))]
    public void A_stall_raises_nothing_and_a_later_jam_is_seen(double seconds, bool areEdgesKept)
    {
        for (var seed = 1; seed <= 8; seed++)
        {
            var rig = new EngineRig(Belt.Yaml);
            var edges = new Belt { Seed = seed, Jams = Jam }.Edges(End);
            var resumeAt = Start + seconds;
            Play(rig, edges.Where(edge => edge.Time < Start));

            rig.Engine.SkipStall(EngineRig.At(Start), EngineRig.At(resumeAt));
            var waited = edges.Where(edge => areEdgesKept && edge.Time >= Start && edge.Time < resumeAt);
            Play(rig, waited.Select(edge => edge with { Time = resumeAt }));
            Play(rig, edges.Where(edge => edge.Time >= resumeAt));

            AssertOnlyTheJamCalls(rig);
        }
    }

    [Theory]
    [InlineData("e1 e2 e3 e4 e5")]
    [InlineData("e3")]
    [InlineData("e4 e5")]
    [InlineData("e1")]
    public void A_source_that_is_away_accuses_no_belt_and_no_eye(string itsEyes)
    {
        const double BackAt = Start + 300;
        for (var seed = 1; seed <= 8; seed++)
        {
            var rig = new EngineRig(Belt.Yaml);
            var edges = new Belt { Seed = seed, Jams = Jam }.Edges(End);
            Play(rig, edges.Where(edge => edge.Time < Start), itsEyes);

            rig.AdvanceTo(Start);
            rig.Engine.LoseSource("lost");
            Play(rig, edges.Where(edge => edge.Time is >= Start and < BackAt && !itsEyes.Contains(edge.Eye)), itsEyes);
            rig.AdvanceTo(BackAt);
            rig.Engine.RegainSource("lost", EngineRig.At(Start), EngineRig.At(BackAt));
            Assert.Empty(rig.Engine.Sink.ActiveAlarms);
            Play(rig, edges.Where(edge => edge.Time >= BackAt), itsEyes);

            AssertOnlyTheJamCalls(rig);
        }
    }

    [Fact]
    public void A_jam_keeps_its_one_alarm_through_a_stall()
    {
        var rig = new EngineRig(Belt.Yaml);
        var edges = new Belt { Jams = Jam }.Edges(End);
        Play(rig, edges.Where(edge => edge.Time < JamAt + 60));

        rig.Engine.SkipStall(EngineRig.At(JamAt + 60), EngineRig.At(JamAt + 63));
        Play(rig, edges.Where(edge => edge.Time >= JamAt + 63));

        AssertOnlyTheJamCalls(rig);
        Assert.True(rig.Of("blockage", Phase.Cleared).Single().Time > EngineRig.Epoch.AddSeconds(JamAt + 120));
    }

    [Fact]
    public void A_jam_is_seen_though_the_clock_that_stamps_the_edges_has_stopped()
    {
        var rig = new EngineRig(Belt.Yaml);

        foreach (var (time, eye, isBlocked) in new Belt { Jams = Jam }.Edges(End))
            rig.Engine.Process(Signal.Edge(EngineRig.At(Math.Min(time, Start)), eye, isBlocked), EngineRig.At(time));

        Assert.Single(rig.Of("device_clock"));
        Assert.Contains(rig.Of("blockage", Phase.Raised), IsDuringTheJam);
    }

    private static bool IsDuringTheJam(MonitorEvent happened) =>
        (happened.Time - EngineRig.Epoch).TotalSeconds is > JamAt and < JamAt + 120;

    private static void AssertOnlyTheJamCalls(EngineRig rig)
    {
        var calls = rig.Events.Where(happened => happened.Severity > Severity.Info).ToList();
        Assert.Empty(calls.Where(call => call.Time < EngineRig.Epoch.AddSeconds(JamAt)).Select(call => call.Message));
        var raised = calls.FindAll(call => call.Phase == Phase.Raised);
        Assert.True(raised is [var only] && IsDuringTheJam(only), rig.Story());
    }

    private static void Play(
        EngineRig rig,
        IEnumerable<(double Time, string Eye, bool Blocked)> edges,
        string lostEyes = ""
    )
    {
        foreach (var (time, eye, isBlocked) in edges)
        {
            rig.Engine.Process(
                Signal.Edge(EngineRig.At(time), eye, isBlocked) with
                {
                    Source = lostEyes.Contains(eye) ? "lost" : "kept",
                }
            );
        }
    }
}
