using EdgeMonitor.Detection.Conveyor.Scoring;
using EdgeMonitor.Detection.Conveyor.Settings;
using EdgeMonitor.Detection.State;
using EdgeMonitor.Detection.Statistics;

namespace EdgeMonitor.Detection.Tests.Conveyor;

public class ClassifierTests
{
    [Fact]
    public void The_rolling_median_and_MAD_equal_a_brute_force_twin()
    {
        for (var seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            var (capacity, levels) = (random.Next(1, 40), random.Next(1, 200));
            var rolling = new RollingMedian(capacity);
            List<double> all = [];
            for (var i = 0; i < 150; i++)
            {
                all.Add((random.Next(levels) - 20) * (random.Next(10) == 0 ? 100.5 : 0.1));
                rolling.Add(all[^1]);
                if (i == seed % 150)
                {
                    var saved = StateArchive.Save(rolling);
                    StateArchive.Restore(rolling = new(capacity), saved);
                }

                var median = Thesis.Median(all.TakeLast(capacity));
                Assert.Equal(
                    (median, Thesis.Median(all.TakeLast(capacity).Select(value => Math.Abs(value - median)))),
                    (rolling.Median, rolling.Mad)
                );
            }
        }
    }

    [Fact]
    public void The_classes_equal_a_literal_reading_of_the_thesis()
    {
        HashSet<string> seen = [];
        for (var seed = 0; seed < 2000; seed++)
        {
            var (random, start) = (new Random(seed), 0.0);
            var bags = Enumerable
                .Range(0, random.Next(30, 80))
                .Select(_ =>
                    (
                        Start: start += random.GetItems([5, 60, 179, 180, 181, 400], 1)[0],
                        Seconds: random.Next(20) switch
                        {
                            < 6 => 103 + random.Next(30),
                            6 => 80 + random.Next(18),
                            _ => 100 + (random.Next(20) / 100.0),
                        }
                    )
                )
                .ToArray();
            var baseline = TransitBaseline.Of(
                [.. bags.Select(bag => bag.Seconds).Order()],
                0.001,
                TransitBaseline.ThesisThreshold
            );
            var classifier = new PassageClassifier(PassageClassifier.ThesisWindowSeconds);
            var known = Array.ConvertAll(bags, bag => classifier.Next(bag.Start, bag.Seconds, baseline));
            var classes = known
                .Select((passage, i) => PassageClassifier.Settle(passage, known.ElementAtOrDefault(i + 1)).Name())
                .ToArray();

            Assert.Equal(Thesis.Classes(bags), classes);
            seen.UnionWith(classes);
        }

        Assert.Equal(5, seen.Count);
    }

    [Fact]
    public void A_MAD_under_the_clock_resolution_is_raised_to_it() =>
        Assert.Equal(
            0.6745 * 3,
            TransitBaseline.Of([10, 10, 10, 10, 13], resolutionSeconds: 1, threshold: 50).Score(13),
            1e-12
        );

    [Fact]
    public void The_adaptive_threshold_clears_a_long_tail_of_ordinary_waits()
    {
        var random = new Random(1);
        double[] waits =
        [
            .. Enumerable.Range(0, 5000).Select(_ => 20 - (4 * Math.Log(1 - random.NextDouble()))).Order(),
        ];
        var baseline = TransitBaseline.Of(waits, 0.001, threshold: null);

        Assert.InRange(waits.Count(wait => baseline.ClassAlone(wait) != PassageClass.Normal), 0, 3);
        Assert.Equal(PassageClass.Isolated, baseline.ClassAlone(70));
    }

    [Theory]
    [InlineData("{ eyes: [a] }", "at least two eyes")]
    [InlineData("{ eyes: [a, b, a] }", "'a' is listed twice")]
    [InlineData("{ eyes: [a, b], locations: [c] }", "either eyes or locations")]
    [InlineData("{ eyes: [a, b, c], accumulation: ['a:c'] }", "'a:c' is not a segment")]
    [InlineData("{ eyes: [a, b], running: b }", "'b' is an eye")]
    [InlineData("{ eyes: [a, b], threshold: high }", "expected a number")]
    [InlineData("{ eyes: [a, b], take_off: ['b:a'] }", "'b:a' is not a segment of this conveyor")]
    [InlineData("{ eyes: [a, b], segments: [{ name: 'a:c', transit: 5s }] }", "'a:c' is not a segment")]
    [InlineData("{ eyes: [a, b], ready: b }", "the ready input needs a name of its own")]
    [InlineData("{ eyes: [a, b], hours: ['weekdays 6-14'] }", "'weekdays 6-14' is not a shift")]
    [InlineData("{ locations: [a, b], take_off: ['a:b'] }", "it is for eyes")]
    [InlineData("{ segments: [{ name: 'a:b', running: m }, { name: 'a:c', running: n }] }", "share one running input")]
    [InlineData("{ name: x, eyes: [a, b] }, { eyes: [a, b, c] }", "'a:b' is already a segment of 'x'")]
    public void A_wrong_layout_is_explained(string entries, string expected) =>
        Assert.Contains(
            expected,
            Assert.Single(Config.Problems($"conveyors: [{entries}]", ConveyorOptions.Read)),
            StringComparison.Ordinal
        );

    [Fact]
    public void The_settings_of_the_thesis_can_be_set()
    {
        var lines = Config
            .Valid(
                "conveyors: [{ locations: [a], threshold: 50, window: 3m }, { threshold: auto, window: auto }]",
                ConveyorOptions.Read
            )
            .Lines;

        Assert.Equal([(50, 180), (null, null)], lines.Select(line => (line.Threshold, line.WindowSeconds)));
    }
}
