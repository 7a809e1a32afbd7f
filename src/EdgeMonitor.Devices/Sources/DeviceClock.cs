using EdgeMonitor.Core.Time;

namespace EdgeMonitor.Devices.Sources;

/// <summary>
/// Places the times that one device reports on the engine's timeline, when either clock may be wrong.
/// </summary>
internal sealed class DeviceClock
{
    private static readonly Instant EarliestSetClock = Instant.From(
        new DateTimeOffset(2000, 1, 1, 0, 0, 0, TimeSpan.Zero)
    );
    private static readonly TimeSpan FurthestAhead = TimeSpan.FromDays(7);

    private TimeSpan? _offset;

    /// <summary>Null if the time cannot be believed, so that the time of arrival has to serve.</summary>
    public Instant? Place(Instant unixTime, Instant now, TimeSpan wallOffset)
    {
        // A step of the gateway's clock is followed only if it brings the two clocks closer.
        var aheadOfWall = unixTime - wallOffset - now;
        if (_offset is not { } held || aheadOfWall.Duration() <= (unixTime - held - now).Duration())
            _offset = wallOffset;
        var placed = unixTime - _offset.Value;
        if (unixTime < EarliestSetClock || placed > now + FurthestAhead)
            return null;
        return placed;
    }
}
