using EdgeMonitor.Core.Time;

namespace EdgeMonitor.Detection.Conveyor.Segments;

internal enum Flow
{
    Clear,

    /// <summary>Items wait, and are meant to: the way ahead is closed.</summary>
    Queueing,

    /// <summary>Part of a blockage, as its head or its dieback.</summary>
    Blocked,
}

/// <summary>A time in which a segment's items do not get on.</summary>
/// <param name="since">When the first of the held items entered the segment.</param>
/// <param name="now">In belt time.</param>
internal sealed class Holdup(Instant since, double now)
{
    public Instant Since => since;

    /// <summary>The overdue items.</summary>
    public int Waiting { get; set; }

    /// <summary>The queue is known to be too short to hold up the segment before.</summary>
    public bool HasRoom { get; set; }

    /// <summary>The late items that have come out.</summary>
    public int Released { get; private set; }

    public Instant? LatestRelease { get; private set; }

    /// <summary>The belt time since which nothing has come out.</summary>
    public double StandingSince { get; set; } = now;

    public void Release(Instant at)
    {
        Released++;
        LatestRelease = at;
    }
}
