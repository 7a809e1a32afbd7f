using EdgeMonitor.Detection;

namespace EdgeMonitor.Service;

/// <summary>
/// Carries signals from the sources' threads to the engine's, in two buffers that swap. When it is full a source waits,
/// which leaves its bytes in the kernel; nothing is dropped here.
/// </summary>
internal sealed class SignalQueue(Func<Instant> now)
{
    public const int Capacity = 8192;

    private readonly object _gate = new();
    private (Signal Signal, Instant Arrival)[] _filling = new (Signal, Instant)[Capacity], _draining = new (Signal, Instant)[Capacity];
    private int _count;
    private bool _isWoken, _isClosed;

    /// <summary>How often a source has had to wait.</summary>
    public long Stalls { get; private set; }

    public void Add(ReadOnlySpan<Signal> signals)
    {
        lock (_gate)
        {
            Stalls += _count + signals.Length > Capacity ? 1 : 0;
            while (_count + signals.Length > Capacity && !_isClosed)
                Monitor.Wait(_gate);
            if (_isClosed)
                return;
            var arrival = now();
            foreach (ref readonly var signal in signals)
                _filling[_count++] = (signal, arrival);
            Monitor.PulseAll(_gate);
        }
    }

    /// <summary>
    /// Waits for signals, a <see cref="Wake"/> or the timeout. The result is valid until the next call, and every signal
    /// that arrived before <paramref name="completeUntil"/> is in it, so deadlines up to then can be judged.
    /// </summary>
    public ReadOnlySpan<(Signal Signal, Instant Arrival)> Take(TimeSpan timeout, out Instant completeUntil)
    {
        lock (_gate)
        {
            if (_count == 0 && !_isWoken && timeout > TimeSpan.Zero)
                Monitor.Wait(_gate, (int)Math.Ceiling(timeout.TotalMilliseconds));
            (_filling, _draining, var count, _count, _isWoken) = (_draining, _filling, _count, 0, false);
            completeUntil = now();
            Monitor.PulseAll(_gate);
            return _draining.AsSpan(0, count);
        }
    }

    public void Wake()
    {
        lock (_gate)
        {
            _isWoken = true;
            Monitor.PulseAll(_gate);
        }
    }

    /// <summary>For when the engine has stopped, so that no source waits for it.</summary>
    public void Close()
    {
        lock (_gate)
        {
            _isClosed = true;
            Monitor.PulseAll(_gate);
        }
    }
}
