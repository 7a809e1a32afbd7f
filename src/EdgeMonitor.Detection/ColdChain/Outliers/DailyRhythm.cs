using System.Runtime.CompilerServices;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.ColdChain.Outliers;

/// <summary>The usual value for each hour of the day.</summary>
internal struct DailyRhythm : IPersistent
{
    private const int Hours = 24;
    private const int MemoryDays = 7;

    private PerHour<double> _usual;
    private PerHour<byte> _days;
    private double _sum;
    private long _hourNumber;
    private int _count;
    private int _hour;

    /// <summary>The days on which the latest reading's hour has been seen before.</summary>
    public readonly int DaysKnown => _days[_hour];

    /// <summary>Takes a reading, and returns what is usual for its hour.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Add(Instant time, double value)
    {
        var hourNumber = time.Ticks / TimeSpan.TicksPerHour;
        if (hourNumber != _hourNumber && _count > 0)
        {
            _days[_hour] = (byte)Math.Min(MemoryDays, _days[_hour] + 1);
            _usual[_hour] += ((_sum / _count) - _usual[_hour]) / _days[_hour];
            _sum = 0;
            _count = 0;
        }

        if (_count == 0)
        {
            _hourNumber = hourNumber;
            _hour = (int)(((hourNumber % Hours) + Hours) % Hours);
        }
        _sum = _sum + value;
        _count = _count + 1;
        return _usual[_hour];
    }

    public void Persist(StateArchive state)
    {
        state.Values(1, _usual);
        state.Values(2, _days);
        _sum = state.Value(3, _sum);
        _hourNumber = state.Value(4, _hourNumber);
        _count = state.Value(5, _count);
        _hour = state.Bounded(6, _hour, Hours - 1);
    }

    [InlineArray(Hours)]
    private struct PerHour<T>
    {
        private T _first;
    }
}
