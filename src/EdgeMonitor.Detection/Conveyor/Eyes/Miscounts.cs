using EdgeMonitor.Detection.Conveyor.Segments;

namespace EdgeMonitor.Detection.Conveyor.Eyes;

/// <summary>
/// The recent items on which an eye and its neighbours disagree. An eye that misses items loses them before it and
/// finds them after it; one that flickers does the reverse.
/// </summary>
/// <param name="Before">Null where the segment on that side is no witness.</param>
internal readonly record struct Miscounts(PulseMatcher? Before, PulseMatcher? After, bool IsCorroborated)
{
    // Of the recent items, beyond those that the segment always miscounts.
    private const int Many = 8;
    private const int Few = 2;

    // What is usual comes in clusters, so it is taken this many times.
    private const double UsualFactor = 1.5;

    public bool AreFew => (Before ?? After) is not null && !AnyMissed && !AnyImagined;

    public bool HaveCeased =>
        Agreed(Before?.Losses.Rate, After?.Strays) < Few && Agreed(Before?.Strays, After?.Losses.Rate) < Few;

    /// <summary>The items that the eye missed, if they are many and nothing else explains them.</summary>
    public int? Missed
    {
        get
        {
            if (!IsCorroborated || AnyImagined || !IsMany(Before?.Losses.Rate) || !IsMany(After?.Strays))
                return null;
            return Agreed(Before?.Losses.Rate, After?.Strays);
        }
    }

    /// <summary>The pulses with no item there. It takes a witness on each side.</summary>
    public int? Imagined
    {
        get
        {
            if (Before is null || After is null || AnyMissed || !IsMany(Before.Strays) || !IsMany(After.Losses.Rate))
                return null;
            return Agreed(Before.Strays, After.Losses.Rate);
        }
    }

    private bool AnyMissed => IsAny(Before?.Losses.Rate) || IsAny(After?.Strays);

    private bool AnyImagined => IsAny(Before?.Strays) || IsAny(After?.Losses.Rate);

    public static Miscounts Around(Eye eye)
    {
        var before = Witness(eye.Inbound);
        var after = Witness(eye.Outbound);

        // A lone witness must itself agree with the eye beyond.
        var isCorroborated = (before, after) switch
        {
            (null, null) => false,
            (null, _) => IsSound(after.To.Outbound),
            (_, null) => IsSound(before.From.Inbound),
            _ => true,
        };
        return new(before?.Matcher, after?.Matcher, isCorroborated);
    }

    private static EyeSegment? Witness(List<EyeSegment> side)
    {
        if (side is [{ ConservesItems: true, Timetable.IsExact: true } only])
            return only;
        return null;
    }

    private static bool IsSound(List<EyeSegment> beyond) =>
        Witness(beyond)?.Matcher is not { } matcher || !(IsAny(matcher.Losses.Rate) || IsAny(matcher.Strays));

    private static bool IsAny(LossRate? rate) => rate?.RecentLosses > Few;

    private static bool IsMany(LossRate? rate) =>
        rate is null || rate.RecentLosses >= Many + (UsualFactor * rate.UsualLosses);

    private static int Agreed(LossRate? one, LossRate? other) =>
        Math.Min((one ?? other)?.RecentLosses ?? 0, (other ?? one)?.RecentLosses ?? 0);
}
