using EdgeMonitor.Core.Events;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Detection.ColdChain.Incidents;
using EdgeMonitor.Detection.ColdChain.Rules;
using EdgeMonitor.Detection.Events;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.ColdChain.Limits;

/// <summary>One sensor's <c>excursion</c> alarm. It speaks for the gravest limit that is tripped.</summary>
internal sealed class ExcursionWatch(ILimitedSensor sensor) : IPersistent
{
    private readonly LimitTimer[] _timers = [.. sensor.Rule.Limits.Select(limit => new LimitTimer(limit))];
    private Recovery _recovery;
    private LimitTimer? _followed;
    private LimitTimer? _reported;
    private bool _reportedRecovering;
    private string? _reportedExplanation;
    private bool _reportedGrounds;

    // A limit that had tripped is gone from the rule, so a resumed alarm's text may name it.
    private bool _lostTrippedLimit;
    private bool _wasTripped;

    /// <summary>The limits that have tripped and that no defrost holds.</summary>
    public IEnumerable<Limit> Tripped =>
        _timers.Where(timer => timer is { IsTripped: true, IsHeld: false }).Select(timer => timer.Limit);

    /// <summary>The severity of the gravest of those; info if there is none.</summary>
    public Severity UnheldSeverity => _reported is { IsHeld: false } ? _reported.Limit.Severity : Severity.Info;

    public bool IsTripped => Array.Exists(_timers, timer => timer.IsTripped);

    /// <summary>The air is beyond a limit that calls someone, whether or not its delay has run.</summary>
    public bool IsOutOfRange { get; private set; }

    /// <summary>How much longer the latest reading must stand for a limit to call; infinite if it cannot.</summary>
    public double SecondsToCall =>
        _timers
            .Where(timer => timer.Limit.Severity > Severity.Info)
            .Select(timer => timer.RemainingSeconds)
            .DefaultIfEmpty(double.PositiveInfinity)
            .Min();

    /// <summary>How much longer the latest reading must stand to trip a limit or end a hold.</summary>
    public double RemainingSeconds { get; private set; } = double.PositiveInfinity;

    /// <summary>The most that any delay owes to time that the device's stamps leave out.</summary>
    public double UnstampedSeconds { get; private set; }

    /// <summary>
    /// Of the limits that would call someone and are waiting out their delay, the one with the shortest.
    /// </summary>
    public Limit? Pending =>
        _timers
            .Where(timer => _reported is null && timer.IsBroken && timer.Limit.Severity > Severity.Info)
            .MinBy(timer => timer.Limit.Delay)
            ?.Limit;

    private AlarmShare Alarm => sensor.Share(Kinds.Excursion);

    public bool IsBeyond(Side side)
    {
        foreach (var timer in _timers)
        {
            if (timer.IsBroken && timer.Limit.Side == side)
                return true;
        }

        return false;
    }

    /// <param name="isDefrosting">The time does not add up towards a cumulative limit on warm air.</param>
    /// <param name="lagSeconds">
    /// How far the device's clock has fallen behind the gateway's since the reading before.
    /// </param>
    public void Observe(in Sample sample, bool isDefrosting, double lagSeconds)
    {
        IsOutOfRange = false;
        var isQuiet = _followed is null && !sensor.IsResuming;
        foreach (var timer in _timers)
        {
            if (sensor.Measures[timer.Limit.Measure] is not { } value)
                continue;
            var limit = timer.Limit;
            var isPaused = isDefrosting && limit is { IsOnWarmAir: true, CumulativeWithin: not null };
            timer.Observe(sample, value, isPaused, lagSeconds);
            IsOutOfRange |= timer.IsBroken && limit is { Measure: Measure.Air, Severity: > Severity.Info };
            isQuiet &= !timer.IsBroken && !timer.IsTripped;
        }

        if (isQuiet)
            return;
        if (sensor.IsResuming)
            Resume();
        Report(sample.ElapsedSeconds, 0);
    }

    /// <summary>Lets the latest reading stand for this long.</summary>
    public void Wait(double seconds)
    {
        foreach (var timer in _timers)
            timer.Wait(seconds);
        Report(0, seconds);
    }

    public void End(string why)
    {
        Reset();
        sensor.Withdraw(Kinds.Excursion, why);
    }

    /// <summary>The stored state may be older than the end of the alarm.</summary>
    public void Start()
    {
        if (sensor.ResumedAlarm(Kinds.Excursion) is null && _timers.Any(timer => timer.IsTripped))
            Reset();
        _wasTripped = _timers.Any(timer => timer.IsTripped);
    }

    /// <summary>
    /// Timers are matched to limits by what they measure, so editing one limit keeps the others' delays running.
    /// </summary>
    public void Persist(StateArchive state)
    {
        List<LimitTimer> unmatched = [.. _timers];
        state.Each(1, state.Count(1, _timers.Length, LimitReader.MaxLimits), PersistTimer);
        state.Part(2, ref _recovery);

        void PersistTimer(StateArchive entry, int index)
        {
            var key = entry.Value(1, entry.IsRestoring ? "" : Key(_timers[index].Limit));
            var timer = unmatched.Find(timer => Key(timer.Limit) == key) ?? new(new(Side.High, 0, default, default));
            var isKept = unmatched.Remove(timer);
            entry.Part(2, timer);
            _lostTrippedLimit |= !isKept && timer.IsTripped;
            if (entry.Value(3, timer == _followed))
                _followed = isKept ? timer : null;
        }

        static string Key(Limit limit) =>
            $"{(int)limit.Measure} {limit.Comparison} {limit.Threshold:R} {limit.CumulativeWithin is null}";
    }

    private static bool Outranks(LimitTimer timer, LimitTimer other)
    {
        if (timer.IsTripped != other.IsTripped)
            return timer.IsTripped;
        if (timer.IsHeld != other.IsHeld && Least(timer, other) > Severity.Info)
            return other.IsHeld;
        if (timer.Limit.Severity != other.Limit.Severity)
            return timer.Limit.Severity > other.Limit.Severity;
        var liesFurtherOut = other.Limit.Excess(timer.Limit.Threshold) > 0;
        return timer.Limit.Side == other.Limit.Side && liesFurtherOut;
    }

    private static Severity Least(LimitTimer timer, LimitTimer other) =>
        (Severity)Math.Min((int)timer.Limit.Severity, (int)other.Limit.Severity);

    private static bool HasEnded(LimitTimer reported, LimitTimer? gravest)
    {
        if (gravest is not { IsTripped: true })
            return true;
        return !reported.IsTripped && gravest.Limit.Side != reported.Limit.Side;
    }

    private void Reset()
    {
        Array.ForEach(_timers, timer => timer.Reset());
        _followed = null;
        _reported = null;
        RemainingSeconds = double.PositiveInfinity;
    }

    private double ValueOf(LimitTimer timer) => sensor.Measures[timer.Limit.Measure] ?? timer.Limit.Threshold;

    private void Resume()
    {
        if (sensor.ResumedAlarm(Kinds.Excursion) is not { } alarm)
            return;

        // An alarm that is explained does not say how grave its limit is.
        var severity = alarm.IsSuppressed ? Severity.Critical : alarm.Severity;
        var isKnown = _timers.Any(timer => timer.IsTripped && (alarm.IsSuppressed || timer.Limit.Severity == severity));
        if (!isKnown)
        {
            LikeliestLimit(severity)
                ?.Resume(alarm.RaisedAt, isHeld: alarm.ExplainingKind is Kinds.Defrost or Kinds.Door);
        }
        if (Gravest() is not { IsTripped: true } gravest)
        {
            var (message, facts) = ExcursionWording.WithinLimits(sensor, sensor.Value!.Value);
            Alarm.Withdraw(sensor, message, facts, hadPart: _wasTripped);
        }
        else if (
            !_lostTrippedLimit && (gravest.Limit.Severity == severity || alarm.IsSuppressed || sensor.Zone is not null)
        )
        {
            _reported = gravest;
            _reportedExplanation = alarm.ExplainingKind;
            _reportedGrounds = sensor.Situation is not null;
            _reportedRecovering = _followed is not null && _recovery.IsRecovering;
        }
    }

    private LimitTimer? LikeliestLimit(Severity most) =>
        _timers
            .Where(timer => timer.Limit.Severity <= most)
            .Where(timer => sensor.Measures[timer.Limit.Measure] is { } value && !timer.Limit.IsClearedBy(value))
            .OrderByDescending(timer => timer.Limit.Severity)
            .ThenBy(timer => timer.Limit.Delay)
            .FirstOrDefault();

    private LimitTimer? Gravest()
    {
        LimitTimer? gravest = null;
        foreach (var timer in _timers)
        {
            if ((timer.IsBroken || timer.IsTripped) && (gravest is null || Outranks(timer, gravest)))
                gravest = timer;
        }
        return gravest;
    }

    private void Report(double elapsedSeconds, double waitedSeconds)
    {
        RemainingSeconds = double.PositiveInfinity;
        UnstampedSeconds = 0;
        foreach (var timer in _timers)
        {
            var holdSeconds = sensor.SecondsOfHold(timer.Limit, timer.BeyondSeconds, waitedSeconds);
            timer.UpdateHold(mayHold: holdSeconds > 0);
            RemainingSeconds = Math.Min(RemainingSeconds, timer.RemainingSeconds);
            if (timer is { IsHeld: true, IsBroken: true })
                RemainingSeconds = Math.Min(RemainingSeconds, holdSeconds + waitedSeconds);
            UnstampedSeconds = Math.Max(UnstampedSeconds, timer.UnstampedSeconds);
        }

        var gravest = Gravest();
        if (_reported is not null && HasEnded(_reported, gravest))
            Clear(_reported);
        Follow(gravest, elapsedSeconds);
        if (gravest is not { IsTripped: true })
            return;

        var explainedBy = sensor.HeldBy;
        if (!gravest.IsHeld)
            explainedBy = sensor.TakeUnheld(gravest.Limit);
        if (Alarm.Alarm.IsCalling && gravest == _reported && _reportedExplanation is null)
            explainedBy = null;
        var hasTurned = _recovery.IsRecovering != _reportedRecovering && !gravest.IsHeld;
        var hasNewGrounds = sensor.HasFinding && !_reportedGrounds && explainedBy is null;
        if (gravest != _reported || explainedBy != _reportedExplanation || hasTurned || hasNewGrounds)
            Raise(gravest, explainedBy, waitedSeconds);
    }

    // The course is measured from the first limit that was passed, and carries on through the tiers on its side.
    private void Follow(LimitTimer? gravest, double seconds)
    {
        if (gravest is null)
        {
            _followed = null;
            return;
        }

        var limit = gravest.Limit;
        if (_followed?.Limit is { } followed && followed.Side == limit.Side && followed.Measure == limit.Measure)
        {
            _recovery.Add(followed.Excess(ValueOf(gravest)), seconds);
            return;
        }

        _followed = gravest;
        var smallestMove = sensor.Unit.IsPlain ? limit.Deadband : Limit.DefaultDeadband;
        _recovery = new(limit.Excess(ValueOf(gravest)), smallestMove);
    }

    private void Raise(LimitTimer timer, string? explainedBy, double waitedSeconds)
    {
        var limit = timer.Limit;
        var isNews = timer != _reported || explainedBy != _reportedExplanation || limit.CumulativeWithin is not null;
        _reported = timer;
        _reportedRecovering = _recovery.IsRecovering;
        _reportedExplanation = explainedBy;
        _reportedGrounds |= sensor.HasFinding;

        var seconds = SecondsSinceStart(timer);
        if (isNews && timer.IsBroken)
            seconds = timer.BeyondSeconds;
        var notice = ExcursionWording.Beyond(
            sensor,
            ExcursionOf(timer, seconds + waitedSeconds),
            _recovery,
            explainedBy
        );
        Alarm.Claim(sensor, new(limit.Severity, explainedBy), notice, sensor.EvidenceFor(Kinds.Excursion, limit.Side));
    }

    private void Clear(LimitTimer timer)
    {
        _reported = null;
        _reportedGrounds = false;
        var (message, facts) = ExcursionWording.Over(sensor, ExcursionOf(timer, SecondsSinceStart(timer)));
        Alarm.Withdraw(sensor, message, facts);
    }

    private double SecondsSinceStart(LimitTimer timer) => Math.Max(0, sensor.LatestTime.SecondsSince(timer.Since));

    private Excursion ExcursionOf(LimitTimer timer, double seconds)
    {
        double? peak = null;
        if (_followed?.Limit is { } followed)
            peak = followed.Threshold + ((int)followed.Side * _recovery.Worst);
        return new(timer.Limit, ValueOf(timer), peak, timer.Since, seconds);
    }
}
