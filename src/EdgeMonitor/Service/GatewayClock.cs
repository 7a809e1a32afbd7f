using System.Runtime.CompilerServices;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Devices.Posix;
using EdgeMonitor.Storage;

namespace EdgeMonitor.Service;

/// <summary>
/// The engine's timeline: it runs on the monotonic clock, and continues from where the previous run left it.
/// </summary>
internal sealed class GatewayClock
{
    // Any longer stop is just a long gap, and the bound keeps a clock that is years ahead from ageing the store.
    private static readonly TimeSpan LongestDowntime = TimeSpan.FromDays(30);

    // A receiver's sentences come up to a second late, so a smaller error may be its own.
    private static readonly TimeSpan SmallestCorrection = TimeSpan.FromSeconds(2);

    private readonly TimeProvider _time;
    private readonly long _startStamp;

    // Null while the system's clock gives the date. Boxed, since every source's thread reads it.
    private volatile StrongBox<TimeSpan>? _satelliteOffset;

    public GatewayClock(TimeProvider time, ClockMark? previous)
    {
        _time = time;
        _startStamp = time.GetTimestamp();
        var wall = time.GetUtcNow();
        if (previous is { } last)
            Started = last.At + TimeSpan.FromTicks(Math.Clamp((wall - last.Wall).Ticks, 0, LongestDowntime.Ticks));
        else
            Started = Instant.From(wall);
    }

    public Instant Started { get; }

    public Instant Now => Started + _time.GetElapsedTime(_startStamp);

    public ClockMark Mark => new(Now, Wall);

    public TimeSpan WallOffset => _satelliteOffset?.Value ?? (Instant.From(_time.GetUtcNow()) - Now);

    /// <summary>What gives the date, as the status and events name it.</summary>
    public string Source => _satelliteOffset is null ? "system" : "gps";

    private DateTimeOffset Wall
    {
        get
        {
            if (_satelliteOffset is { } offset)
                return DateTimeOffset.UnixEpoch.AddTicks((Now + offset.Value).Ticks);
            return _time.GetUtcNow();
        }
    }

    /// <summary>Whether the kernel says that something such as NTP is keeping the clock right.</summary>
    public static bool IsSynchronised()
    {
        const int Unsynchronised = 5;
        Span<byte> query = stackalloc byte[256];
        var state = Libc.AdjustTime(query);

        // A hardened systemd unit may not make that call.
        if (state < 0)
            return File.Exists("/run/systemd/timesync/synchronized");
        return state != Unsynchronised;
    }

    /// <summary>Takes the date from the satellites while nothing keeps the system's clock right.</summary>
    /// <param name="satelliteOffset">Their time minus <see cref="Now"/>, if it is known.</param>
    public void ChooseSource(bool isSynchronised, TimeSpan? satelliteOffset)
    {
        if (isSynchronised)
            _satelliteOffset = null;
        else if (satelliteOffset is { } offset && (offset - WallOffset).Duration() >= SmallestCorrection)
            _satelliteOffset = new(offset);
    }
}
