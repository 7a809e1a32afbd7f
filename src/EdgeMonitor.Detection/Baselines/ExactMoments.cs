using System.Numerics;

namespace EdgeMonitor.Detection.Baselines;

/// <summary>
/// A count, sum and sum of squares, as whole numbers of billionths. Nothing is rounded after that, so statistics
/// merge to the same digits in any order, and an increment leaves a window without a trace.
/// </summary>
internal readonly record struct ExactMoments(long Count, BigInteger Sum, BigInteger Squares)
{
    private const long Billion = 1_000_000_000;

    public double Mean => (double)Sum / Count / Billion;

    /// <summary>The sample standard deviation.</summary>
    public double Deviation
    {
        get
        {
            if (Count < 2)
                return 0;
            var spread = (double)((Count * Squares) - (Sum * Sum));
            var variance = spread / Count / (Count - 1);
            return Math.Sqrt(variance) / Billion;
        }
    }

    public static ExactMoments Of(double value)
    {
        var billionths = Billionths(value);
        return new(1, billionths, billionths * billionths);
    }

    /// <summary>
    /// Deviations from the mean, with their sign; infinite for another value where all were the same.
    /// </summary>
    public double Score(double value)
    {
        if ((double)((Billionths(value) * Count) - Sum) is var offset && offset == 0)
            return 0;
        return offset / Count / Billion / Deviation;
    }

    public static ExactMoments operator +(ExactMoments a, ExactMoments b) =>
        new(a.Count + b.Count, a.Sum + b.Sum, a.Squares + b.Squares);

    public static ExactMoments operator -(ExactMoments a, ExactMoments b) =>
        new(a.Count - b.Count, a.Sum - b.Sum, a.Squares - b.Squares);

    private static BigInteger Billionths(double value)
    {
        var whole = Math.Truncate(value);
        var fraction = (long)Math.Round((value - whole) * Billion);
        return (new BigInteger(whole) * Billion) + fraction;
    }
}
