namespace EdgeMonitor.Core.Time;

/// <summary>What <see cref="Math"/> lacks for <see cref="TimeSpan"/>.</summary>
internal static class Durations
{
    public static TimeSpan Min(TimeSpan first, TimeSpan second) => new(Math.Min(first.Ticks, second.Ticks));

    public static TimeSpan Max(TimeSpan first, TimeSpan second) => new(Math.Max(first.Ticks, second.Ticks));
}
