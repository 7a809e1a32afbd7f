namespace EdgeMonitor.Detection.Conveyor.Items;

/// <summary>
/// The log of the odds that routes are blocked, and their missing items not merely unread or gone. Routes that fell
/// silent together are weighed together, as a jam on a sorter's trunk silences all that lie beyond it.
/// </summary>
internal static class RouteEvidence
{
    /// <summary>A million to one.</summary>
    public const double Sure = 13.8;

    /// <summary>
    /// Twenty thousand to one. It does for items that say where they are bound, once no further one has come for
    /// <see cref="PatienceSeconds"/>: a quiet chute has few chances of a false call, and a long wait for more evidence.
    /// </summary>
    public const double SureOnAQuietRoute = 9.9;

    public const double PatienceSeconds = 30;

    // Routes fell silent together if neither has been so for more than this many times as long as the other.
    private const double SilenceRatio = 2;

    // A spell of missed reads behind a divert would otherwise pass for a jam on whichever route happens to be idle.
    private const double LeastLossBehindADivert = 0.01;

    // Some items always find another way.
    private const double MostShare = 0.9;

    /// <summary>From the items that were bound for the route.</summary>
    public static double OfBound(Route route) => -route.Bound.Count * Math.Log(route.LossChanceBefore);

    /// <summary>From the items that may have taken any route, up to one that has just gone missing.</summary>
    public static double OfUnbound(Route route, long judgedUpTo, List<Route> routes)
    {
        var silentShare = 0.0;
        var blockedShare = 0.0;
        foreach (var other in routes)
        {
            if (other.Segment.IsHeldUp)
                blockedShare += other.Share;
            else if (FellSilentTogether(route, other, judgedUpTo))
                silentShare += other.ShareBefore;
        }

        return Weigh(route, judgedUpTo, silentShare, blockedShare);
    }

    /// <summary>The routes to blame once the evidence is sure, the most certain first.</summary>
    public static List<Route> Suspects(Route likeliest, long judgedUpTo, List<Route> routes)
    {
        var suspects = routes.Where(IsSuspect).OrderByDescending(Surprise).ToList();
        var least = Surprise(suspects[0]) / SilenceRatio;
        return [.. suspects.Where(route => Surprise(route) >= least).OrderByDescending(Distance)];

        // Wherever a trunk is jammed, the furthest route lies beyond it. Those about as far keep their order.
        static double Distance(Route route) => Math.Round(route.Segment.Baseline.MedianSeconds);

        double Surprise(Route route) => route.ShareBefore * Silence(route, judgedUpTo);

        bool IsSuspect(Route route)
        {
            if (route.Segment.IsHeldUp || !route.Segment.IsInUse || route.Unbound.Count == 0)
                return false;
            return FellSilentTogether(likeliest, route, judgedUpTo)
                || Weigh(route, judgedUpTo, route.ShareBefore, blockedShare: 0) > 0;
        }
    }

    // The departures since the last that came this way.
    private static long Silence(Route route, long judgedUpTo) => judgedUpTo - route.Unbound.ClearUpTo;

    private static bool FellSilentTogether(Route route, Route other, long judgedUpTo)
    {
        var silence = Silence(route, judgedUpTo);
        var otherSilence = Silence(other, judgedUpTo);
        return other.Segment.IsInUse
            && otherSilence * SilenceRatio >= silence
            && otherSilence <= silence * SilenceRatio;
    }

    /// <param name="blockedShare">
    /// Of the routes that are known to be blocked, which explains as many missing items.
    /// </param>
    private static double Weigh(Route route, long judgedUpTo, double silentShare, double blockedShare)
    {
        var loss = route.LossChanceBefore;
        if (silentShare < MostShare)
            loss = Math.Max(loss, LeastLossBehindADivert);

        // Arrivals elsewhere count against a jam, since the silent routes may simply be out of use.
        var missing = route.Unbound.Count;
        var arrived = Math.Max(0, Silence(route, judgedUpTo) - missing);
        var ifMissing = Math.Log(1 + (Math.Min(silentShare, 1) * (1 - loss) / (loss + blockedShare)));
        var ifArrived = Math.Log(1 - Math.Min(silentShare, MostShare));
        return (missing * ifMissing) + (arrived * ifArrived);
    }
}
