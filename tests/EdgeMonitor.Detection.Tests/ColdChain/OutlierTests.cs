using EdgeMonitor.Detection.ColdChain.Outliers;
using static EdgeMonitor.Detection.Tests.ColdChain.Room;

namespace EdgeMonitor.Detection.Tests.ColdChain;

public class OutlierTests
{
    [Theory]
    [InlineData(0.01, 0.1)]
    [InlineData(1, 0)]
    [InlineData(60, 0.5)]
    [InlineData(900, 0.1)]
    public void A_spike_after_thirty_readings_is_one_outlier_at_any_rate(double interval, double noise)
    {
        var room = new Room(interval: interval);
        room.Play(30 * interval, _ => -18, noise);
        room.Read(5, 8, 3);
        room.Play(100 * interval, _ => -18, noise);

        var outlier = Assert.Single(room.Rig.Events);
        Assert.Equal(("outlier", 5), (outlier.Kind, outlier.Number("value")));
        Assert.InRange(outlier.Number("usual"), -18.3, -17.7);
    }

    [Theory]
    [InlineData(1, 0.05)]
    [InlineData(60, 0.3)]
    [InlineData(900, 0.1)]
    public void Noise_on_a_compressors_sawtooth_is_no_outlier(double interval, double noise)
    {
        var room = new Room(interval: interval);
        room.Play(20_000 * interval, t => -19 + (1.5 * Sawtooth(t)), noise);

        Assert.Empty(room.Rig.Events);
    }

    [Fact]
    public void Cohesion_follows_the_sensors_own_noise()
    {
        var (quiet, noisy) = (new Room(), new Room());
        quiet.Play(500 * Minute, _ => 4, noise: 0.05);
        noisy.Play(500 * Minute, _ => 4, noise: 1);
        quiet.Read(6);
        noisy.Read(6);

        Assert.True(quiet.Rig.Engine.Temperature.Latest.IsOutlier);
        Assert.False(noisy.Rig.Engine.Temperature.Latest.IsOutlier);
    }

    [Fact]
    public void A_spike_that_comes_again_is_an_outlier_again_with_a_lower_score()
    {
        var room = new Room(interval: 1);
        for (var spike = 0; spike < 5; spike++)
        {
            room.Play(50, _ => -18);
            room.Read(0);
        }

        var scores = room.Of("outlier").Select(e => e.Number("score")).ToArray();
        Assert.Equal(5, scores.Length);
        Assert.All(scores[1..], score => Assert.InRange(score, 1, scores[0] / 2));
    }

    [Fact]
    public void A_long_ramp_is_one_episode_and_no_new_level_beyond_a_limit()
    {
        var rig = new EngineRig("temperature: [{ match: t1, limits: [{ above: -15, for: 10m }] }]");

        for (var step = 0; step < 400; step++)
        {
            rig.Reading(
                10 * step,
                "t1",
                Math.Round(step < 120 ? -19.8 + (0.06 * (step % 20)) : Math.Min(-9, -18.6 + (0.06 * (step - 120))), 1)
            );
        }

        Assert.Single(rig.Of("outlier"));
        Assert.Empty(rig.Of("shift"));
    }

    [Theory]
    [InlineData(10, 20)]
    [InlineData(10, 2)]
    [InlineData(300, 0.5)]
    public void A_ramp_is_an_outlier_within_2_K_each_time_and_does_not_widen_the_normal_range(
        double interval,
        double perHour
    )
    {
        var room = new Room("limits: [{ above: -15, for: 10m }]", interval);
        for (var failure = 0; failure < 3; failure++)
        {
            room.Play(2 * Day, t => -19.2 + (0.6 * Sawtooth(t)), noise: 0.05);
            room.Rig.Events.Clear();
            room.Play(8 / perHour * Hour, t => -18.6 + (perHour * t / Hour), noise: 0.05);

            var outlier = room.Of("outlier")[0];
            Assert.InRange(outlier.Number("normal_high"), -18.7, -18.3);
            Assert.InRange(outlier.Number("value") - outlier.Number("normal_high"), 0, 2);
            Assert.InRange(room.Rig.Engine.Temperature.Summarise(startAfresh: false)[0].UsualHigh!.Value, -18.7, -18.3);
            room.Play(40 * Minute, t => -10.6 - (12 * t / Hour), noise: 0.05);
        }
    }

    [Fact]
    public void A_lasting_new_level_is_reported_and_is_then_normal()
    {
        var room = new Room();
        room.Play(10 * Hour, _ => -18);
        room.Play(10 * Hour, _ => -23);

        Assert.Equal(["outlier", "shift"], room.Rig.Events.Select(e => e.Kind));
        Assert.Equal(-23, room.Rig.Events[1].Number("value"), 0.2);
        Assert.Equal("set point changed", room.Rig.Events[1].Text("cause"));
        Assert.False(room.Rig.Engine.Temperature.Latest.IsOutlier);
    }

    [Fact]
    public void A_value_between_two_known_levels_is_an_outlier()
    {
        var room = new Room();
        room.Play(10 * Hour, t => t % (2 * Hour) < Hour ? -20 : 0);
        room.Play(30 * Minute, _ => -20);
        room.Rig.Events.Clear();
        room.Read(-10);

        Assert.Contains("between", Assert.Single(room.Of("outlier")).Message);
    }

    [Fact]
    public void A_daytime_value_at_night_is_an_outlier()
    {
        var room = new Room(interval: 300);
        room.Play(10 * Day, t => 20 + (4 * Math.Sin(Math.Tau * t / Day)));
        room.Play(18 * Hour, t => 20 + (4 * Math.Sin(Math.Tau * t / Day)));
        room.Rig.Events.Clear();
        room.Read(22);

        Assert.Equal("time_of_day", Assert.Single(room.Of("outlier")).Text("aspect"));
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(1e9)]
    public void Plain_numbers_score_the_same_at_any_scale(double scale)
    {
        var (plain, scaled, random) = (
            new EngineRig(profile: "generic"),
            new EngineRig(profile: "generic"),
            new Random(1)
        );
        for (var i = 0; i < 3000; i++)
        {
            var value = random.NextDouble() + (i % 700 == 699 ? i / 100 : 0);
            plain.Reading(i * 300, "x", value);
            scaled.Reading(i * 300, "x", value * scale);
            Assert.Equal(plain.Engine.Temperature.Latest.Score, scaled.Engine.Temperature.Latest.Score, 1e-4);
        }

        Assert.Equal(4, scaled.Of("outlier").Count(e => e.Number("value") > 2 * scale));
    }

    [Fact]
    public void Merged_clusters_keep_the_count_mean_and_deviation_of_their_readings()
    {
        var (clusters, random) = (new MicroClusters(), new Random(2));
        var values = Enumerable.Range(0, 2000).Select(_ => 1e6 + (100 * random.NextDouble())).ToArray();
        foreach (var value in values.Where(value => !clusters.TryPrune(value)))
            clusters.Add(value, cohesion: 0.5, isOutlier: false, isLearning: true);

        var (all, mean) = (clusters.All.ToArray(), values.Average());
        Assert.Equal(MicroClusters.Capacity, all.Length);
        Assert.Equal(values.Length, all.Sum(c => c.Weight));
        Assert.Equal(mean, all.Sum(c => c.Weight * c.Mean) / values.Length, 1e-6);
        Assert.Equal(
            values.Sum(v => Math.Pow(v - mean, 2)),
            all.Sum(c => c.Weight * (Math.Pow(c.Deviation, 2) + Math.Pow(c.Mean - mean, 2))),
            1e-2
        );
    }
}
