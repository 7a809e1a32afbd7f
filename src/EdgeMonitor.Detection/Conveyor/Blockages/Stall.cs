using EdgeMonitor.Detection.Conveyor.Eyes;
using EdgeMonitor.Detection.Conveyor.Segments;

namespace EdgeMonitor.Detection.Conveyor.Blockages;

/// <summary>What shows that a segment's items are not getting on.</summary>
internal enum StallSign
{
    /// <summary>Items in a row have not arrived.</summary>
    Overdue,

    /// <summary>An item stands on an eye.</summary>
    Covered,

    /// <summary>Items arrive, but far too late.</summary>
    Crawling,

    /// <summary>A queue has let nothing out for longer than its limit.</summary>
    OverLimit,
}

/// <param name="Since">The belt time at which the first of the held items entered.</param>
internal readonly record struct Stall(Segment Segment, StallSign Sign, double Since, int Items)
{
    /// <summary>The eye that stays covered, and how long an item takes to pass it.</summary>
    public (string Name, double PulseSeconds)? Eye { get; init; }

    /// <summary>The queue is known to be too short to hold up the segment before.</summary>
    public bool HasRoom { get; init; }

    public static Stall OfCrawl(Segment segment) =>
        new(segment, StallSign.Crawling, segment.Crawl.Since, segment.Crawl.Items);

    public void HoldUp(Flow flow)
    {
        var holdup = Segment.HoldUp(flow, Segment.Drive.InstantOf(Since));
        holdup.Waiting = Math.Max(holdup.Waiting, Items);
        holdup.HasRoom = HasRoom;
    }
}
