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
    private bool _wasHeld;

    public Limit Limit => limit;

    public bool IsBroken { get; private set; }

    public bool IsTripped { get; set; }

    /// <summary>When the temperature passed the limit.</summary>
    public Instant Since { get; private set; }

    public double BeyondSeconds => _total?.Total ?? _unbrokenSeconds;

    /// <summary>How much longer the latest reading must stand to trip the limit; infinite if it cannot.</summary>
    public double RemainingSeconds => IsBroken && !IsTripped && !_wasHeld ? limit.Delay.TotalSeconds - BeyondSeconds : double.PositiveInfinity;

    /// <param name="isHeld">A defrost keeps the limit from tripping. An unbroken delay runs on, so it trips as the hold ends.</param>
    public void Observe(in Sample sample, double value, bool isHeld)
    {
        _total?.Advance(sample.ElapsedSeconds + sample.GapSeconds, IsBroken && !_wasHeld && sample.GapSeconds == 0 ? 1 : 0);
        var isBroken = limit.IsBrokenBy(value);
        if (isBroken && !IsBroken && !IsTripped && _unbrokenSeconds == 0)
            Since = sample.Time;
        _unbrokenSeconds = isBroken && IsBroken ? _unbrokenSeconds + sample.ElapsedSeconds
            : limit.BridgesDips && _unbrokenSeconds > 0 && !limit.IsClearedBy(value) ? Math.Max(0, _unbrokenSeconds + (IsBroken ? sample.ElapsedSeconds : -sample.ElapsedSeconds))
            : 0;
        (IsBroken, _wasHeld) = (isBroken, isHeld);
        if (IsTripped)
            IsTripped = !limit.IsClearedBy(value);
        else if (isBroken)
            Wait(0);
    }

    /// <summary>Trips the limit if its delay is over once the latest reading has stood for this long.</summary>
    public void Wait(double seconds) => IsTripped |= RemainingSeconds <= seconds + SlackSeconds;

    /// <summary>Takes up an alarm from before a restart, which the stored state may not know of.</summary>
    public void Resume(Instant raisedAt) => (IsTripped, Since) = (true, IsTripped || IsBroken ? Since : raisedAt - limit.Delay);

    /// <summary>Forgets an excursion that has been reported as over.</summary>
    public void Reset() => (IsTripped, IsBroken, _unbrokenSeconds) = (false, false, 0);

    public void Persist(StateArchive state)
    {
        (IsBroken, IsTripped, Since) = (state.Value(IsBroken), state.Value(IsTripped), state.Value(Since));
        (_unbrokenSeconds, _wasHeld) = (state.Value(_unbrokenSeconds), state.Value(_wasHeld));
        state.Optional(_total, () => new(Seconds.Day));
    }
}
