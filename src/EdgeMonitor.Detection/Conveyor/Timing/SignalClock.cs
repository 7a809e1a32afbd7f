using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.Conveyor.Scoring;

namespace EdgeMonitor.Detection.Conveyor.Timing;

/// <summary>
/// Seconds that follow the signals' own times, whatever their skew from the engine's. Between signals they run on with
/// the engine.
/// </summary>
internal sealed class SignalClock
{
    // A device's clock that moves further than this against the engine's has been set, and no time has passed.
    private const double MaxStepBackSeconds = 60;
    private const double MaxStepForwardSeconds = 1800;
    private const double LatenessMemorySeconds = 600;
    private const double FinestResolutionSeconds = 0.001;
    private const double CoarsestResolutionSeconds = 1;

    private readonly ClockResolution _resolution = new();
    private Instant? _latestSignal;
    private Instant _latestArrival;
    private double _latestSeconds;

    // How late signals have been arriving. Silence for that long is no evidence yet.
    private double _latenessSeconds;

    public double ResolutionSeconds
    {
        get
        {
            if (_latestSignal is null)
                return FinestResolutionSeconds;
            return Math.Clamp(_resolution.Seconds, FinestResolutionSeconds, CoarsestResolutionSeconds);
        }
    }

    /// <summary>The time of a signal, on this clock.</summary>
    public double Observe(Instant signalTime, Instant arrival)
    {
        _resolution.Observe(signalTime.Ticks / TimeSpan.TicksPerMicrosecond);
        var waited = Math.Max(0, arrival.SecondsSince(_latestArrival));
        var step = signalTime.SecondsSince(_latestSignal ?? signalTime);
        if (_latestSignal is null)
            waited = 0;
        else if (step < -MaxStepBackSeconds || step > waited + MaxStepForwardSeconds)
            step = waited;
        else if (step < 0)
            return _latestSeconds + step;

        var remembered = _latenessSeconds / (1 + (waited / LatenessMemorySeconds));
        _latenessSeconds = Math.Min(MaxStepBackSeconds, Math.Max(waited - step, remembered));
        _latestSignal = signalTime;
        _latestArrival = arrival;
        _latestSeconds += step;
        return _latestSeconds;
    }

    /// <summary>Moves to another clock, which shows <paramref name="signalTime"/> now.</summary>
    public void Rebase(Instant signalTime, Instant arrival)
    {
        _latestSeconds = At(arrival);
        _latestSignal = signalTime;
        _latestArrival = arrival;
        ForgetLateness();
    }

    /// <summary>Signals that waited through a stall say nothing of how late the next ones will be.</summary>
    public void ForgetLateness() => _latenessSeconds = 0;

    public double At(Instant engineTime)
    {
        if (_latestSignal is null)
            return _latestSeconds;
        return _latestSeconds + Math.Max(0, engineTime.SecondsSince(_latestArrival) - _latenessSeconds);
    }

    /// <summary>The engine time at which a time will be reached if no signal comes.</summary>
    public Instant When(double seconds)
    {
        if (_latestSignal is null || !double.IsFinite(seconds))
            return Instant.Never;
        return _latestArrival.AddSeconds(seconds - _latestSeconds + _latenessSeconds);
    }
}
