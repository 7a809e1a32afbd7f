using EdgeMonitor.Detection.Learning;

namespace EdgeMonitor.Detection.Density;

/// <summary>Symbolic aggregate approximation (Lin and others), and the loop that tunes a threshold with it.</summary>
internal static class Sax
{
    private const int MaxSegments = 24;
    private const int MaxRaises = 40;
    private const double Raise = 1.05;

    // These cut the standard normal curve into eight equal areas.
    private static readonly double[] Breakpoints = [-1.1503, -0.6745, -0.3186, 0, 0.3186, 0.6745, 1.1503];

    public static int SymbolOf(double standardScore) => Breakpoints.Count(breakpoint => breakpoint <= standardScore);

    /// <summary>
    /// The distance between two words that stand for series of <paramref name="length"/>. Neighbouring symbols are no
    /// distance apart.
    /// </summary>
    public static double Distance(int[] a, int[] b, int length)
    {
        var samplesPerSymbol = (double)length / a.Length;
        return Math.Sqrt(samplesPerSymbol * a.Zip(b, SquaredGap).Sum());

        static double SquaredGap(int first, int second)
        {
            var lower = Math.Min(first, second);
            var higher = Math.Max(first, second);
            if (higher - lower <= 1)
                return 0;
            return Math.Pow(Breakpoints[higher - 1] - Breakpoints[lower], 2);
        }
    }

    /// <summary>
    /// Deleting true outliers brings a day nearer to the period's usual shape, and deleting ordinary values takes it
    /// further away. So the threshold is raised until the cleaned days have that shape, or else to where they first
    /// come nearest to it.
    /// </summary>
    public static double Tune(double threshold, DateTime[] times, double[] values, double[] factors)
    {
        var (mean, deviation) = SignalScale.Moments(values);
        if (deviation == 0)
            return threshold;
        var minutes = times.Select(MinuteOf).Distinct().Order().ToList();
        var segmentOf = Array.ConvertAll(times, time =>
            minutes.BinarySearch(MinuteOf(time)) * MaxSegments / minutes.Count
        );
        var days = Enumerable
            .Range(0, times.Length)
            .GroupBy(sample => times[sample].Date)
            .Select(day => day.GroupBy(sample => segmentOf[sample]).ToArray())
            .ToList();
        var usual = days.SelectMany(day => day)
            .GroupBy(segment => segment.Key, segment => Average(segment, double.PositiveInfinity))
            .ToDictionary(segment => segment.Key, segment => SymbolOf(segment.Order().ElementAt(segment.Count() / 2)));

        var best = (Threshold: threshold, Distance: double.PositiveInfinity);
        for (var raises = 0; raises <= MaxRaises && best.Distance > 0; raises++, threshold *= Raise)
        {
            var distance = days.Sum(day =>
                Distance(
                    Array.ConvertAll(day, segment => SymbolOf(Average(segment, threshold))),
                    Array.ConvertAll(day, segment => usual[segment.Key]),
                    day.Sum(segment => segment.Count())
                )
            );
            if (distance < best.Distance)
                best = (threshold, distance);
        }

        return best.Threshold;

        // A deleted value counts as the period's mean.
        double Average(IEnumerable<int> segment, double limit) =>
            segment.Average(sample => factors[sample] > limit ? 0 : (values[sample] - mean) / deviation);

        static int MinuteOf(DateTime time) => (int)time.TimeOfDay.TotalMinutes;
    }
}
