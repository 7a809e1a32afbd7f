namespace EdgeMonitor.Detection.Conveyor.Eyes;

/// <summary>Decides by which of several lanes an item came to the eye that they share.</summary>
internal static class Merge
{
    // The lower, the stronger the claim.
    private enum Claim
    {
        OnTime,
        GaveWay,
        Queued,
        Unlearned,
        None,
    }

    public static EyeSegment? OriginOfArrival(List<EyeSegment> lanes)
    {
        if (lanes is [var only])
            return only;
        EyeSegment? origin = null;
        var best = (Claim.None, Rank: 0.0);
        foreach (var lane in lanes)
        {
            var claim = ClaimOf(lane);
            if (claim.CompareTo(best) >= 0)
                continue;
            origin = lane;
            best = claim;
        }

        return origin;
    }

    private static (Claim, double Rank) ClaimOf(EyeSegment lane)
    {
        var segment = lane.Segment;
        if (!segment.IsLearned)
            return (Claim.Unlearned, 0);
        var time = lane.Exits.Latest.On;
        var due = time - segment.Baseline.MedianSeconds;
        if (lane.Matcher.OnTimeEntry(time) is { } entry)
            return (Claim.OnTime, Math.Abs(lane.Entries[entry].On - due));
        if (!lane.Matcher.IsHeadDue(time))
            return (Claim.None, 0);

        // First come, first served.
        var entered = lane.Entries[lane.Matcher.Head].On;
        if (time - entered <= segment.OverdueSeconds)
            return (Claim.GaveWay, entered - due);
        return (Claim.Queued, entered - due);
    }
}
