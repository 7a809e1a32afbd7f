using EdgeMonitor.Detection.Conveyor.Segments;

namespace EdgeMonitor.Detection.Conveyor.Items;

/// <summary>Tells a true route from one that only a missed read at the location in between makes.</summary>
internal static class MissedReads
{
    public static bool MayBe(Route direct) => !direct.Segment.IsInUse && SkippedBy(direct) is not null;

    /// <summary>The regular route that, with one more, covers the same way as a rare one.</summary>
    public static Route? SkippedBy(Route direct)
    {
        foreach (var first in direct.From.Routes)
        {
            var isUsualWay =
                first != direct && first.To != first.From && first.IsRegular && direct.Share < first.Share / 2;
            if (isUsualWay && first.To.KnownRouteTo(direct.To.Name) is { Segment.IsLearned: true })
                return first;
        }

        return null;
    }

    /// <summary>
    /// Counts a passage that got past a reader. Returns the route to that reader if it is now taken for dead.
    /// </summary>
    public static Route? ShowsDeadReader(Route taken, double start, double seconds)
    {
        if (SkippedBy(taken) is not { } skipped)
            return null;
        if (!skipped.TakesAboutAsLong(seconds, skipped.To.KnownRouteTo(taken.To.Name)!))
            return null;
        if (!skipped.To.Reader.Miss(taken.From.Drive.InstantOf(start), taken.To.Name))
            return null;
        return skipped;
    }
}
