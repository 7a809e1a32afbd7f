using EdgeMonitor.Detection.Conveyor.Timing;
using EdgeMonitor.Detection.Statistics;

namespace EdgeMonitor.Detection.Conveyor.Eyes;

/// <summary>An item, or several that touch, passing an eye.</summary>
/// <param name="Off">Infinite while the eye is still blocked.</param>
internal record struct Pulse(double On, double Off)
{
    /// <summary>It stood on the eye, so the pulse says nothing of its length.</summary>
    public bool WasHeld { get; set; }

    /// <summary>After a divert, it arrived by another branch.</summary>
    public bool WentElsewhere { get; set; }
}

/// <summary>
/// The latest pulses at one end of a segment, in its belt time and numbered from its first. This bounds the items in
/// a segment: older ones are given up as lost.
/// </summary>
internal sealed class PulseLog(Eye eye, Drive drive)
{
    public const int Capacity = 512;

    private readonly Pulse[] _ring = new Pulse[Capacity];
    private long _first;
    private double _restartedAt;

    /// <summary>The number that the next pulse will have.</summary>
    public long End { get; private set; }

    public long Oldest => Math.Max(_first, End - Capacity);

    public int Count => (int)(End - Oldest);

    /// <summary>When the eye last changed, or the log was restarted.</summary>
    public double ChangedAt { get; private set; }

    /// <summary>Every pulse since then is in the log.</summary>
    public double CompleteSince => Count < Capacity ? _restartedAt : this[Oldest].On;

    public double UsualSeconds => eye.UsualPulseSeconds;

    /// <summary>Infinite until there are two pulses.</summary>
    public double MeanHeadway
    {
        get
        {
            if (Count < 2)
                return double.PositiveInfinity;
            return (this[End - 1].On - this[Oldest].On) / (Count - 1);
        }
    }

    public ref Pulse Latest => ref this[End - 1];

    public ref Pulse this[long number] => ref _ring[number & (Capacity - 1)];

    public bool IsOpen => Count > 0 && double.IsInfinity(Latest.Off);

    public void Restart()
    {
        _first = End;
        ChangedAt = _restartedAt = drive.Now;
    }

    public void Begin(double time)
    {
        this[End++] = new(time, double.PositiveInfinity);
        ChangedAt = time;
    }

    /// <summary>Returns false if the pulse began before the log did.</summary>
    public bool Finish(double time)
    {
        ChangedAt = time;
        if (!IsOpen)
            return false;
        Latest.Off = time;
        return true;
    }

    public void MarkHeld()
    {
        if (IsOpen)
            Latest.WasHeld = true;
    }

    /// <summary>When a pulse ended, or now if it goes on.</summary>
    public double EndOf(long number) => Math.Min(this[number].Off, drive.Now);

    /// <summary>How long a pulse's items would take to pass the eye if they kept moving.</summary>
    public double LengthOf(long number)
    {
        if (this[number].WasHeld)
            return UsualSeconds;
        return EndOf(number) - this[number].On;
    }

    /// <summary>The first pulse that began at or after a time; <see cref="End"/> if none did.</summary>
    public long FirstFrom(double time)
    {
        var low = Oldest;
        var high = End;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (this[middle].On < time)
                low = middle + 1;
            else
                high = middle;
        }

        return low;
    }

    /// <summary>The pulse that began nearest to a time, looking back from a given one.</summary>
    public long NearestUpTo(long latest, double time)
    {
        while (latest > Oldest && time - this[latest - 1].On < this[latest].On - time)
            latest--;
        return latest;
    }

    /// <summary>The pulses that began at or after a time.</summary>
    public int CountFrom(double time) => (int)(End - FirstFrom(time));

    /// <summary>The time from one recent pulse to the next. There must be two.</summary>
    public (double Median, double Mad) Headway()
    {
        Span<double> gaps = stackalloc double[Math.Min(Count - 1, TransitFit.Capacity)];
        for (var i = 0; i < gaps.Length; i++)
            gaps[i] = this[End - 1 - i].On - this[End - 2 - i].On;
        gaps.Sort();
        return (SortedSample.Median(gaps), SortedSample.Mad(gaps));
    }

    /// <summary>Whether the eye was blocked at a time.</summary>
    public bool Covers(double time)
    {
        var latestBefore = FirstFrom(time) - 1;
        return latestBefore >= Oldest && time < this[latestBefore].Off;
    }
}
