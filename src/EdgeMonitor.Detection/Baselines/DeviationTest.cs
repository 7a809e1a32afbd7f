namespace EdgeMonitor.Detection.Baselines;

/// <summary>Both tests come to a limit on the z-score.</summary>
internal static class DeviationTest
{
    public const double DefaultProbability = 0.05;

    /// <summary>Whatever the distribution, at most 1/z² of it lies z deviations from the mean or further.</summary>
    public static double ChebyshevLimit(double probability) => 1 / Math.Sqrt(probability);
}
