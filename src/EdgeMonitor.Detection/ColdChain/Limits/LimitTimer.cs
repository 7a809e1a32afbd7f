using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Detection.ColdChain.Rules;
using EdgeMonitor.Detection.State;
using EdgeMonitor.Detection.Statistics;

namespace EdgeMonitor.Detection.ColdChain.Limits;

/// <summary>Times one limit for one sensor. A gap neither counts nor starts the delay afresh.</summary>
internal sealed class LimitTimer(Limit limit) : IPersistent
{
    // Sums of intervals may fall short of the delay by a rounding error.
    private const double SlackSeconds = 1e-6;

    private readonly RollingTotal? _total = limit.CumulativeWithin is { } window ? new(window.TotalSeconds) : null;
    private double _unbrokenSeconds;
    private bool _wasPaused;
    private bool _wasTripped;

    public Limit Limit => limit;

    public bool IsBroken { get; private set; }

    public bool IsTripped { get; set; }

    /// <summary>It is recorded, but calls nobody while the air may yet come back. Once let go, it stays so.</summary>
    public bool IsHeld { get; private set; }

    /// <summary>When the temperature passed the limit.</summary>
    public Instant Since { get; private set; }

    /// <summary>How much more of this spell the gateway has seen pass than the device's stamps admit to.</summary>
    public double UnstampedSeconds { get; private set; }

    public double BeyondSeconds => StampedSeconds + UnstampedSeconds;

    /// <summary>How much longer the latest reading must stand to trip the limit; infinite if it cannot.</summary>
    public double RemainingSeconds
    {
        get
        {
            if (IsRunning)
                return limit.Delay.TotalSeconds - BeyondSeconds;
            return double.PositiveInfinity;
        }
    }

    private bool IsRunning => IsBroken && !IsTripped && !_wasPaused;

    private double StampedSeconds => _total?.Total ?? _unbrokenSeconds;

    /// <param name="isPaused">A defrost keeps this time from adding up.</param>
    /// <param name="lagSeconds">
    /// How far the device's clock has fallen behind the gateway's since the reading before.
    /// </param>
    public void Observe(in Sample sample, double value, bool isPaused, double lagSeconds)
    {
        var isBroken = limit.IsBrokenBy(value);
        var wasCounting = IsBroken && !_wasPaused && sample.GapSeconds == 0;
        _total?.Advance(sample.ElapsedSeconds + sample.GapSeconds, Convert.ToDouble(wasCounting));
        if (isBroken && !IsBroken && !IsTripped && _unbrokenSeconds == 0)
            Since = sample.Time;
        CountUnbroken(value, isBroken, sample.ElapsedSeconds, lagSeconds);
        IsBroken = isBroken;
        _wasPaused = isPaused;

        // Unstamped time trips a limit only in Wait, since the rest of a batch of readings may yet account for it.
        if (IsTripped)
            IsTripped = !limit.IsClearedBy(value);
        else if (IsRunning)
            IsTripped = limit.Delay.TotalSeconds - StampedSeconds <= SlackSeconds;
    }

    /// <summary>Trips the limit if its delay is over once the latest reading has stood for this long.</summary>
    public void Wait(double seconds) => IsTripped |= RemainingSeconds <= seconds + SlackSeconds;

    /// <param name="mayHold">Whether a defrost can account for the spell as it is now.</param>
    public void UpdateHold(bool mayHold)
    {
        IsHeld = IsTripped && mayHold && (IsHeld || !_wasTripped);
        _wasTripped = IsTripped;
    }

    /// <summary>Takes up an alarm from before a restart, which the stored state may not know of.</summary>
    public void Resume(Instant raisedAt, bool isHeld)
    {
        IsHeld = isHeld;
        _wasTripped = true;
        if (!IsTripped && !IsBroken)
            Since = raisedAt - limit.Delay;
        IsTripped = true;
    }

    /// <summary>Forgets an excursion that has been reported as over.</summary>
    public void Reset()
    {
        IsTripped = false;
        IsBroken = false;
        UpdateHold(mayHold: false);
        EndSpell();
    }

    public void Persist(StateArchive state)
    {
        IsBroken = state.Value(1, IsBroken);
        IsTripped = state.Value(2, IsTripped);
        Since = state.Value(3, Since);
        var unbrokenSeconds = state.Value(4, _unbrokenSeconds + UnstampedSeconds);
        if (state.IsRestoring)
            _unbrokenSeconds = unbrokenSeconds;
        _wasPaused = state.Value(5, _wasPaused) && _total is not null;
        state.Part(6, _total);
        IsHeld = state.Value(7, IsHeld);
        _wasTripped = IsTripped;
    }

    private void CountUnbroken(double value, bool isBroken, double seconds, double lagSeconds)
    {
        if (isBroken && IsBroken)
        {
            _unbrokenSeconds += seconds;
            UnstampedSeconds = Math.Max(0, UnstampedSeconds + lagSeconds);
        }
        else if (limit.BridgesDips && _unbrokenSeconds > 0 && !limit.IsClearedBy(value))
        {
            // The reading before stood for this time, on whichever side of the limit it was.
            if (IsBroken)
                _unbrokenSeconds += seconds;
            else
                _unbrokenSeconds = Math.Max(0, _unbrokenSeconds - seconds);
        }
        else
        {
            EndSpell();
        }
    }

    private void EndSpell()
    {
        _unbrokenSeconds = 0;
        UnstampedSeconds = 0;
    }
}
