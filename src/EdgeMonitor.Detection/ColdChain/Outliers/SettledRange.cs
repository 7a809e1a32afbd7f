using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.ColdChain.Outliers;

/// <summary>
/// The normal range as it was a while ago. Micro-clusters grow with a slow ramp, so a ramp is held against this.
/// </summary>
internal struct SettledRange : IPersistent
{
    // The range is renewed in periods, which are a share of its age so that a new sensor's settles soon.
    private const double AgeShare = 0.25;
    private const double LongestPeriodSeconds = 6 * Seconds.Hour;

    private (double Low, double High) _settled;
    private (double Low, double High) _candidate;
    private double _ageSeconds;
    private double _periodSeconds;
    private bool _isKnown;

    public readonly (double Low, double High)? Range => _isKnown ? _settled : null;

    public readonly double PeriodSeconds => Math.Min(LongestPeriodSeconds, AgeShare * _ageSeconds);

    /// <summary>How far a value lies outside it.</summary>
    public readonly double DistanceTo(double value)
    {
        if (!_isKnown)
            return 0;
        return Math.Max(0, Math.Max(_settled.Low - value, value - _settled.High));
    }

    /// <summary>Returns whether a period has ended, which <see cref="Renew"/> must then be told.</summary>
    public bool Add(double seconds)
    {
        _ageSeconds += seconds;
        _periodSeconds += seconds;
        return !_isKnown || _periodSeconds >= PeriodSeconds;
    }

    /// <summary>Takes the range of a period ago, unless the readings are still on their way out.</summary>
    /// <param name="present">The extent of the normal clusters.</param>
    /// <param name="isFarOut">The latest reading is an outlier by this range.</param>
    public void Renew((double Low, double High) present, bool isFarOut, double cohesion)
    {
        var growth = Math.Max(_candidate.Low - present.Low, present.High - _candidate.High);
        if (!_isKnown)
            _settled = present;
        else if (!isFarOut || growth <= cohesion)
            _settled = _candidate;
        _candidate = present;
        _periodSeconds = 0;
        _isKnown = true;
    }

    /// <summary>Takes a new level in at once.</summary>
    public void Include(double level)
    {
        _settled = (Math.Min(_settled.Low, level), Math.Max(_settled.High, level));
        _candidate = (Math.Min(_candidate.Low, level), Math.Max(_candidate.High, level));
    }

    /// <summary>What was about to be taken in has turned out to be the start of a fault.</summary>
    public void DropCandidate() => _candidate = _settled;

    public void Persist(StateArchive state)
    {
        _settled = (state.Value(1, _settled.Low), state.Value(2, _settled.High));
        _candidate = (state.Value(3, _candidate.Low), state.Value(4, _candidate.High));
        _ageSeconds = state.Value(5, _ageSeconds);
        _periodSeconds = state.Value(6, _periodSeconds);
        _isKnown = state.Value(7, _isKnown);
    }
}
