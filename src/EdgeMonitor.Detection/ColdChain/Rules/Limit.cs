using System.Runtime.CompilerServices;
using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Detection.ColdChain.Basics;

namespace EdgeMonitor.Detection.ColdChain.Rules;

/// <summary>The temperature that a limit applies to.</summary>
internal enum Measure
{
    Air = 0,
    Product = 1,
    MeanKinetic = 2,
}

/// <summary>A fixed limit in °C. Nothing that is learned moves it.</summary>
internal sealed record Limit(Side Side, double Threshold, TimeSpan Delay, Severity Severity)
{
    public const double DefaultDeadband = 0.5;

    public bool IsInclusive { get; init; }

    /// <summary>How far back inside the limit the temperature must come to end the alarm.</summary>
    public double Deadband { get; init; } = DefaultDeadband;

    /// <summary>The window in which time beyond the limit adds up; null where that time must be unbroken.</summary>
    public TimeSpan? CumulativeWithin { get; init; }

    /// <summary>A dip that stays within the deadband counts the delay down, and does not start it afresh.</summary>
    public bool BridgesDips { get; init; }

    public Measure Measure { get; init; }

    /// <summary>It is one that a defrost would break.</summary>
    public bool IsOnWarmAir => Side == Side.High && Measure == Measure.Air;

    /// <summary>The configuration key that states this comparison.</summary>
    public string Comparison =>
        (Side, IsInclusive) switch
        {
            (Side.High, false) => "above",
            (Side.High, true) => "at_or_above",
            (_, false) => "below",
            (_, true) => "at_or_below",
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Excess(double value) => (int)Side * (value - Threshold);

    public bool IsBrokenBy(double value)
    {
        if (IsInclusive)
            return Excess(value) >= 0;
        return Excess(value) > 0;
    }

    // The allowance is for rounding in the subtraction.
    public bool IsClearedBy(double value) => !IsBrokenBy(value) && Excess(value) <= 1e-9 - Deadband;

    public string Describe(TemperatureUnit unit) => $"{Comparison.Replace('_', ' ')} {unit.ShowExactly(Threshold)}";
}
