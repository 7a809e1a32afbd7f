using EdgeMonitor.Detection.ColdChain.Cooling;
using EdgeMonitor.Detection.ColdChain.Defrosts;
using EdgeMonitor.Detection.ColdChain.Limits;
using EdgeMonitor.Detection.ColdChain.Outliers;
using EdgeMonitor.Detection.ColdChain.Probes;
using EdgeMonitor.Detection.ColdChain.Rules;
using EdgeMonitor.Detection.Events;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.ColdChain;

/// <summary>One temperature sensor. This half passes readings and time through its watches; the other is what they report with.</summary>
internal sealed partial class Sensor : IPersistent
{
    public const string KeyPrefix = "sensor/";

    private const double NeverHeardSeconds = 30 * Seconds.Minute, DepartedSeconds = 10 * Seconds.Minute, ForgottenSeconds = Seconds.Day;
    private const int EstablishedReadings = 10;

    private readonly Site _site;
    private readonly double _offsetKelvin;
    private readonly bool _isAlias;
    private readonly Door? _door;
    private readonly ProbeWatch _probe;
    private readonly OutlierWatch _outliers;
    private readonly ExcursionWatch? _excursion;
    private readonly DefrostWatch? _defrost;
    private readonly CoolingWatch? _cooling;
    private Cadence _cadence;
    private Trend _trend;
    private Tally _tally;
    private Instant _heardAt, _limitDeadline = Instant.Never, _awaitedUntil = new(long.MinValue);
    private double _unusableSeconds;
    private bool _isAbsent;

    public Sensor(NamedSensor identity, SensorRule rule, Site site, bool isNamed)
    {
        (Name, _offsetKelvin, Rule, _site, IsNamed) = (identity.Name, identity.OffsetKelvin, rule, site, isNamed);
        _isAlias = identity.Id != identity.Name;
        Zone = rule.Zone is null ? null : site.Zones[rule.Zone];
        _door = rule.Door is null ? null : site.Contacts[rule.Door.Contact.Name] as Door;
        Measures = new(rule);
        (_probe, _outliers) = (new(this), new(this));
        _excursion = rule.Limits.Count > 0 ? new(this) : null;
        _defrost = rule.Defrost is { } defrost ? new(this, defrost, defrost.Contact is null ? null : site.Contacts[defrost.Contact.Name]) : null;
        _cooling = rule.WarnsOfCooling ? new(this) : null;
        JoinZone();
    }

    public string Name { get; }

    /// <summary>The key of its stored state.</summary>
    public string Key => field ??= KeyPrefix + Name;

    public SensorRule Rule { get; }

    /// <summary>The configuration names it, so it is expected to report and is never forgotten.</summary>
    public bool IsNamed { get; }

    /// <summary>Its stored state is of a name that the configuration has since given up, so it is not waited for.</summary>
    public bool IsRetired { get; private set; }

    /// <summary>It is a tag that travels with the goods.</summary>
    public bool IsRoaming { get; private set; }

    /// <summary>The calibrated value of the reading that came last, late or not; null if it cannot be true.</summary>
    public double? AcceptedValue { get; private set; }

    public long Readings => _cadence.Readings;

    /// <summary>Departed tags would crowd the store, so one is kept only if it is named or a window adds up its past.</summary>
    public bool IsWorthStoring => (Readings > 0 || (IsNamed && HasAlarm))
        && (!_isAbsent || IsExpected || IsNamed || Rule.MeanKineticWindow is not null || Rule.Limits.Any(limit => limit.CumulativeWithin is not null));

    /// <summary>A limit's delay is running.</summary>
    public bool IsTimingLimit => _excursion is { RemainingSeconds: < double.PositiveInfinity };

    /// <summary>Its place may go to a newcomer: it has no alarm, and is a tag, is gone, or has barely been heard.</summary>
    public bool MayGiveWay => (IsRoaming || _isAbsent || Readings < EstablishedReadings) && !HasAlarm;

    /// <summary>Its place in the <see cref="SensorTable"/>.</summary>
    public int Slot { get; set; }

    /// <summary>When <see cref="Advance"/> next has work.</summary>
    public Instant Deadline => Instant.Min(_limitDeadline, PresenceDeadline);

    // A name heard only once is more likely line noise than a sensor.
    private bool IsExpected => !IsRoaming && (IsNamed || Readings > 1 || Rule.Silence.FixedSeconds is not null || HasAlarm);

    private Instant PresenceDeadline => !_isAbsent ? Instant.Max(After(AbsentAfterSeconds), _awaitedUntil) : IsExpected || IsNamed ? Instant.Never : After(AbsentAfterSeconds + ForgottenSeconds);

    private double AbsentAfterSeconds =>
        Rule.Silence.FixedSeconds ?? (Readings == 0 ? NeverHeardSeconds : IsRoaming ? Math.Max(DepartedSeconds, _cadence.GapAfterSeconds) : _cadence.GapAfterSeconds);

    public void Start(Instant now)
    {
        _heardAt = now;
        _cadence.TrustNextTime();
        _excursion?.Start();
    }

    public Strangeness Observe(in Signal signal)
    {
        (_heardAt, _isAbsent, IsRoaming, _limitDeadline) = (Board.Now, false, signal.Roaming && !Rule.IsFixed, Instant.Never);
        var value = Rule.InputUnit.ToCelsius(signal.Value, _offsetKelvin);
        if (!_cadence.TryPlace(signal.Time, value, Rule.Silence.FixedSeconds ?? 0, out var sample))
            return ObserveLate(sample, signal.Value);
        AcceptedValue = _probe.Observe(sample, signal.Value) ? value : null;
        if (AcceptedValue is null)
        {
            _tally.Rejected++;
            _unusableSeconds += sample.ElapsedSeconds + sample.GapSeconds;
            return _outliers.ObserveFault(sample);
        }

        return Judge(_unusableSeconds > 0 ? AfterUnusable(sample) : sample);
    }

    /// <summary>Returns false once the sensor has been gone for so long that it can be forgotten.</summary>
    public bool Advance(Instant now)
    {
        if (_limitDeadline <= now)
        {
            _excursion!.Wait(now.SecondsSince(_heardAt));
            ScheduleLimits(now);
        }

        if (PresenceDeadline > now)
            return true;
        if (_isAbsent)
            return false;
        if (IsRoaming && Board.IsReaderDown && HasAlarm)
        {
            _awaitedUntil = now.AddSeconds(AbsentAfterSeconds);
            return true;
        }

        _isAbsent = true;
        if (IsRoaming)
            Depart();
        else if (IsExpected && !Rule.Silence.IsOff)
            _probe.RaiseSilent(_heardAt);
        AbandonReservations();
        return PresenceDeadline > now;
    }

    public SensorSummary Summarise(bool startAfresh)
    {
        var (usual, envelope) = (_outliers.NormalRange, _cooling?.Edges ?? default);
        var summary = _tally.AddTo(new(Name, Rule.Zone, Unit.SymbolOrNull, Unit.FromCelsius(Value), Readings > 0 ? LatestTime : null), Unit) with
        {
            LowLimit = Unit.FromCelsius(Rule.NearestLimit(Side.Low)),
            HighLimit = Unit.FromCelsius(Rule.NearestLimit(Side.High)),
            UsualLow = Unit.FromCelsius(usual?.Low),
            UsualHigh = Unit.FromCelsius(usual?.High),
            EnvelopeLow = Unit.FromCelsius(envelope.Low),
            EnvelopeHigh = Unit.FromCelsius(envelope.High),
            ActiveLimits = [.. _excursion?.Tripped.OrderByDescending(limit => limit.Severity).Select(limit => limit.Describe(Unit)).Distinct() ?? []],
            MeanKinetic = Unit.FromCelsius(Measures.MeanKinetic?.Celsius),
            Product = Unit.FromCelsius(Measures.Product),
            IsDefrosting = _defrost is { IsDefrosting: true },
            IsAbsent = _isAbsent,
        };
        _tally = startAfresh ? default : _tally;
        return summary;
    }

    public void Persist(StateArchive state)
    {
        state.Version(1);
        state.Field(ref _cadence);
        state.Field(ref _trend);
        (IsRoaming, _unusableSeconds) = (state.Value(IsRoaming) && !Rule.IsFixed, state.Value(_unusableSeconds));
        Measures.Persist(state);
        _probe.Persist(state);
        _outliers.Persist(state);
        state.Optional(_excursion, () => new(this));
        state.Optional(_defrost, () => new(this, new(null, default, default), null));
        state.Optional(_cooling, () => new(this));
        var (wasNamed, wasAlias) = (state.Value(IsNamed), state.Value(_isAlias));
        IsRetired = wasNamed && !IsNamed && (wasAlias || Readings == 0 || _site.IsFallback(Rule));
    }

    private Instant After(double seconds) => new(_heardAt.Ticks + (long)(seconds * TimeSpan.TicksPerSecond));

    // A rejected reading counts as a missed one: a few are bridged, and many are a gap.
    private Sample AfterUnusable(in Sample sample)
    {
        var seconds = _unusableSeconds + sample.ElapsedSeconds + sample.GapSeconds;
        _unusableSeconds = 0;
        return seconds > Math.Max(_cadence.GapAfterSeconds, Rule.Silence.FixedSeconds ?? 0) ? new(sample.Time, sample.Value, 0, seconds) : new(sample.Time, sample.Value, seconds, 0);
    }

    private Strangeness Judge(in Sample sample)
    {
        Measures.Add(sample);
        _trend.Add(sample);
        _tally.Add(sample.Value);
        _defrost?.Observe(sample);
        var isDefrosting = _defrost is { IsDefrosting: true };
        var strangeness = _outliers.Observe(sample, isExpected: isDefrosting);
        if (_excursion is not null)
        {
            _excursion.Observe(sample, isDefrosting && Rule.MayHoldOff);
            ScheduleLimits(_heardAt);
        }

        if (_cooling is not null)
        {
            var isHeld = Rule.MayHoldOff && (isDefrosting || _door is { HoldsOff: true });
            _cooling.Observe(sample, isHeld, mayLearn: _defrost is not { IsDisturbed: true } && _door is not { AffectsAir: true } && !_probe.IsAlarmed);
        }

        IsResuming = false;
        if (Zone is not null && IsWorking && !IsTimingLimit)
            Zone.EndAlarmsOfTheDead();
        return strangeness;
    }

    // A late reading cannot change what has been reported, so it is only scored.
    private Strangeness ObserveLate(in Sample sample, double raw)
    {
        AcceptedValue = _probe.CanBeTrue(sample.Value, raw) ? sample.Value : null;
        _tally.Late++;
        return _outliers.ScoreLate(sample.Value);
    }

    // A delay that ends between readings ends on time, provided that the last reading is still fresh.
    private void ScheduleLimits(Instant now)
    {
        var remaining = _excursion?.RemainingSeconds ?? double.PositiveInfinity;
        _limitDeadline = double.IsFinite(remaining) && remaining <= (Rule.Silence.FixedSeconds ?? _cadence.FreshSeconds)
            ? Instant.Max(new(now.Ticks + 1), _heardAt.AddSeconds(remaining))
            : Instant.Never;
    }

    private void Depart()
    {
        var why = $"{Name} has left, last heard at {Board.Describe(_heardAt)}{(Value is { } last ? $" with {Unit.Show(last)}" : "")}";
        _excursion?.End(why);
        _cooling?.End(why);
        _defrost?.End(why);
        _probe.Clear(why, Value);
        IsResuming = false;
    }
}
