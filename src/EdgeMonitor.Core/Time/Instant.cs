namespace EdgeMonitor.Core.Time;

/// <summary>
/// A point on the engine's timeline, in ticks of 100 ns. In the service it advances with the monotonic clock, so a
/// difference is a true duration whatever the wall clock does; <see cref="Calendar"/> turns it into a date.
/// </summary>
internal readonly record struct Instant(long Ticks) : IComparable<Instant>
{
    /// <summary>Later than any real time, with room left to add a duration.</summary>
    public static readonly Instant Never = new(long.MaxValue / 2);

    public double Seconds => (double)Ticks / TimeSpan.TicksPerSecond;

    /// <summary>The instant that a calendar with no offset shows as <paramref name="time"/>.</summary>
    public static Instant From(DateTimeOffset time) => new(time.UtcTicks - DateTime.UnixEpoch.Ticks);

    public static Instant FromSeconds(double seconds) => new((long)Math.Round(seconds * TimeSpan.TicksPerSecond));

    public static Instant Min(Instant a, Instant b) => new(Math.Min(a.Ticks, b.Ticks));

    public static Instant Max(Instant a, Instant b) => new(Math.Max(a.Ticks, b.Ticks));

    public Instant AddSeconds(double seconds) => new(Ticks + FromSeconds(seconds).Ticks);

    public double SecondsSince(Instant earlier) => (this - earlier).TotalSeconds;

    public int CompareTo(Instant other) => Ticks.CompareTo(other.Ticks);

    public static Instant operator +(Instant at, TimeSpan span) => new(at.Ticks + span.Ticks);

    public static Instant operator -(Instant at, TimeSpan span) => new(at.Ticks - span.Ticks);

    public static TimeSpan operator -(Instant later, Instant earlier) => new(later.Ticks - earlier.Ticks);

    public static bool operator <(Instant a, Instant b) => a.Ticks < b.Ticks;

    public static bool operator >(Instant a, Instant b) => a.Ticks > b.Ticks;

    public static bool operator <=(Instant a, Instant b) => a.Ticks <= b.Ticks;

    public static bool operator >=(Instant a, Instant b) => a.Ticks >= b.Ticks;
}
