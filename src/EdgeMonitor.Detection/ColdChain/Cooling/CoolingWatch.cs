using EdgeMonitor.Detection.ColdChain.Causes;
using EdgeMonitor.Detection.Events;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.ColdChain.Cooling;

/// <summary>One sensor's <c>cooling</c> warning: the temperature has left its learned envelope.</summary>
internal sealed class CoolingWatch(Sensor sensor) : IPersistent
{
    // Faster readings are averaged, which makes the envelope the same at any rate and its cost negligible.
    private const double StepSeconds = Seconds.Minute;
    private const double ReviewSeconds = Seconds.Hour, FurtherKelvin = 2;

    private readonly NearestLimits _limits = new(sensor.Rule.NearestLimit(Side.Low), sensor.Rule.NearestLimit(Side.High));
    private EnvelopeTracker _tracker;
    private double _sum, _seconds, _secondsSinceReview, _levelAtReview, _knownLevel = double.NaN;
    private Side _reported;
    private string? _reportedCause;
    private bool _reportedDrift;

    /// <param name="isHeld">A defrost or an open door accounts for the reading, so it is neither judged nor learned.</param>
    public void Observe(in Sample sample, bool isHeld, bool mayLearn)
    {
        if (sensor.IsResuming && sensor.ResumedAlarm(Kinds.Cooling) is not null)
            Resume(sample.Value);
        if (isHeld)
            return;
        (_sum, _seconds) = (_sum + (sample.Value * sample.ElapsedSeconds), _seconds + sample.ElapsedSeconds);
        if (_seconds < StepSeconds)
            return;
        _tracker.Add(_sum / _seconds, _seconds, _limits, mayLearn);
        Report(sample, _seconds);
        (_sum, _seconds) = (0, 0);
    }

    public void End(string why)
    {
        _reported = Side.None;
        sensor.Withdraw(Kinds.Cooling, why);
    }

    public void Persist(StateArchive state)
    {
        state.Field(ref _tracker);
        (_sum, _seconds, _knownLevel) = (state.Value(_sum), state.Value(_seconds), state.Value(_knownLevel));
    }

    private void Resume(double value)
    {
        _tracker.Resume(value);
        (_reported, _reportedDrift, _levelAtReview) = (_tracker.Side, _tracker.IsDrift, value);
        if (_reported == Side.None)
            End($"{sensor.Name} is learning its envelope afresh, now {sensor.Unit.Show(value)}");
    }

    private void Report(in Sample sample, double seconds)
    {
        var (side, level) = (_tracker.Side, _tracker.Smoothed);
        if (_reported != Side.None && side != _reported)
        {
            End(_tracker.WasAccepted
                ? $"{sensor.Name} has settled at {sensor.Unit.Show(_tracker.Usual)}, within its limits, and this is now taken as normal"
                : $"{sensor.Name} is back in its usual range, now {sensor.Unit.Show(sample.Value)}");
        }

        // Where another alarm has already called someone, only a clear worsening is worth a second call.
        var isKnown = sensor.AlarmedSide != Side.None && (side == Side.None || side == sensor.AlarmedSide);
        _knownLevel = !isKnown ? double.NaN : double.IsNaN(_knownLevel) ? sample.Value : _knownLevel;
        if (side == Side.None)
            return;
        if (_reported == Side.None ? !isKnown || (int)side * (level - _knownLevel) >= FurtherKelvin : _reportedDrift != _tracker.IsDrift)
            Raise(sample);
        else if (_reported != Side.None && (_secondsSinceReview += seconds) >= ReviewSeconds)
            Review(sample, isKnown);
    }

    private void Review(in Sample sample, bool isKnown)
    {
        var hasStopped = (int)_reported * (_tracker.Smoothed - _levelAtReview) <= 0;
        (_secondsSinceReview, _levelAtReview) = (0, _tracker.Smoothed);
        if (isKnown && hasStopped)
        {
            _knownLevel = _tracker.Smoothed;
            End($"{sensor.Name} has stopped moving away, at {sensor.Unit.Show(sample.Value)}; its other alarm stands");
        }
        else if (_tracker.IsBeyondEdge(_limits) && sensor.CauseOf(Evidence()).Cause is var cause && cause != (_reportedCause ??= cause))
        {
            Raise(sample);
        }
    }

    private Evidence Evidence() => sensor.EvidenceFor(Kinds.Cooling, _tracker.Side) with
    {
        Change = Math.Abs(_tracker.Level - _tracker.Usual),
        RatePerHour = (int)_tracker.Side * _tracker.RatePerHour,
        SteadySeconds = _tracker.IsDrift ? 0 : sensor.Trend.SteadySeconds,
    };

    private void Raise(in Sample sample)
    {
        var (side, unit, evidence) = (_tracker.Side, sensor.Unit, Evidence());
        (_reported, _reportedDrift, _reportedCause) = (side, _tracker.IsDrift, sensor.CauseOf(evidence).Cause);
        (_secondsSinceReview, _levelAtReview) = (0, _tracker.Smoothed);
        var since = sample.Time.AddSeconds(-_tracker.SecondsSinceOnset);
        var edge = _tracker.Usual + ((int)side * _tracker.Allowance(side, _limits));
        var headroom = (int)side * (_limits[side] - (_tracker.IsDrift ? _tracker.Level : sample.Value));
        var isMoving = evidence.RatePerHour > 0 && evidence.SteadySeconds < 4 * ReviewSeconds;
        var secondsToLimit = headroom <= 0 ? 0 : isMoving ? headroom / evidence.RatePerHour * Seconds.Hour : null;

        var facts = sensor.FactsAbout(sample.Value, since);
        facts.Add("side", side == Side.High ? "high" : "low");
        facts.Add("usual", unit.FromCelsius(_tracker.Usual));
        facts.Add("envelope", unit.FromCelsius(edge));
        facts.Add("drift", _tracker.IsDrift);
        facts.Add("rate_per_h", unit.FromKelvinDifference(_tracker.RatePerHour));
        facts.Add("limit", unit.FromCelsius(_limits[side]));
        facts.Add("time_to_limit_s", secondsToLimit);
        var pace = !isMoving ? "steady"
            : _tracker.IsDrift ? $"drifting {(side == Side.High ? "up" : "down")} by {unit.ShowDifference(24 * evidence.RatePerHour)} a day"
            : $"{(side == Side.High ? "rising" : "falling")} by {unit.ShowDifference(evidence.RatePerHour)} an hour";
        var outlook = secondsToLimit is not { } left ? ""
            : left > 0 ? $"; it reaches the limit of {unit.ShowExactly(_limits[side]!.Value)} in about {Words.Duration(Math.Ceiling(left / 300) * 300)}"
            : $"; it is past the limit of {unit.ShowExactly(_limits[side]!.Value)}";
        var message = $"{sensor.Name} {(side == Side.High ? "warmer" : "colder")} than usual since {sensor.Board.Describe(since)}, "
            + $"now {unit.Show(sample.Value)} against {unit.Show(_tracker.Usual)} and {pace}{outlook}";
        sensor.Share(Kinds.Cooling).Claim(sensor, Severity.Warning, message, facts, evidence);
    }
}
