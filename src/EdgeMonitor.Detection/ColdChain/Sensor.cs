using System.Runtime.CompilerServices;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Detection.ColdChain.Contacts;
using EdgeMonitor.Detection.ColdChain.Cooling;
using EdgeMonitor.Detection.ColdChain.Defrosts;
using EdgeMonitor.Detection.ColdChain.Incidents;
using EdgeMonitor.Detection.ColdChain.Limits;
using EdgeMonitor.Detection.ColdChain.Outliers;
using EdgeMonitor.Detection.ColdChain.Probes;
using EdgeMonitor.Detection.ColdChain.Rules;
using EdgeMonitor.Detection.ColdChain.Trips;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.ColdChain;

/// <summary>
/// One temperature sensor. This file passes readings and time through its watches; the others hold what those report
/// with, how they bear on each other, how trips bear on them, its stored state and its summary.
/// </summary>
internal sealed partial class Sensor : IProbedSensor, ILimitedSensor, IDefrostedSensor, ICooledSensor, ICompartmentProbe
{
    private const int EstablishedReadings = 10;

    private readonly Site _site;
    private readonly double _offsetKelvin;
    private readonly Surroundings _surroundings;
    private readonly Cargo? _cargo;
    private readonly ProbeWatch _probe;
    private readonly OutlierWatch _outliers;
    private readonly Refrigeration? _refrigeration;
    private ExcursionWatch? _excursion;
    private DelayClock? _delays;
    private Cadence _cadence;
    private Trend _trend;
    private Tally _tally;
    private Presence _presence;
    private SensorClock _clock;
    private double _unusableSeconds;
    private ushort _quietMinutes;

    public Sensor(NamedSensor identity, SensorRule rule, Site site, bool isNamed)
    {
        Id = identity.Id;
        Name = identity.Name;
        Rule = rule;
        IsNamed = isNamed;
        _offsetKelvin = identity.OffsetKelvin;
        _site = site;
        if (rule.Zone is { } zone)
            Zone = site.Zones[zone];
        _surroundings = site.SurroundingsOf(rule);
        Units = site.UnitsOf(rule);
        Measures = new(rule);
        _probe = new(this);
        _outliers = new(this);
        WatchLimits();
        if (Compartment is { } compartment)
        {
            _cargo = new(compartment, rule);
            compartment.Members.Add(this);
            FollowLoad();
        }

        // A reefer's defrosts and cooling are judged for its whole compartment.
        if (!_surroundings.IsInReefer)
            _refrigeration = Refrigeration.For(this, rule, site, _cargo is { ExpectsWarmBatches: true });
        JoinZone();
    }

    /// <summary>The name that its source gives it.</summary>
    public string Id { get; }

    public string Name { get; }

    /// <summary>The source that it was last heard from or is configured on; null if that is not known.</summary>
    public string? Source { get; set; }

    /// <summary>How often a source is configured to read it, if one is.</summary>
    public TimeSpan? PolledEvery { get; set; }

    public SensorRule Rule { get; private set; }

    /// <summary>The configuration names it, so it is expected to report and is never forgotten.</summary>
    public bool IsNamed { get; }

    /// <summary>It is a tag that travels with the goods.</summary>
    public bool IsRoaming { get; private set; }

    /// <summary>The calibrated value of the reading that came last, late or not; null if it cannot be true.</summary>
    public double? AcceptedValue { get; private set; }

    /// <summary>The time of that reading: its stamp, unless the device's clock has stopped.</summary>
    public Instant AcceptedTime { get; private set; }

    public long Readings => _cadence.Readings;

    /// <summary>A limit's delay is running.</summary>
    public bool IsTimingLimit => _delays is { IsRunning: true };

    /// <summary>
    /// Its place may go to a newcomer: it has no alarm and no running delay, and is a tag, is gone, or has barely been
    /// heard.
    /// </summary>
    public bool MayGiveWay =>
        !HasAlarm && (IsAbsent || (!IsTimingLimit && (IsRoaming || Readings < EstablishedReadings)));

    /// <summary>Its place in the <see cref="SensorTable"/>.</summary>
    public int Slot { get; set; }

    /// <summary>When <see cref="Advance"/> next has work.</summary>
    public Instant Deadline => Instant.Min(LimitDeadline, PresenceDeadline);

    public double GapAfterSeconds => Math.Max(_cadence.GapAfterSeconds, Rule.Silence.FixedSeconds ?? QuietSeconds);

    /// <summary>
    /// How long a reading stands for the temperature. Where silence raises no alarm, it must not stop a delay either.
    /// </summary>
    public double FreshSeconds
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if (Rule.Silence.IsOff)
                return double.MaxValue;
            return Rule.Silence.FixedSeconds ?? Math.Max(_cadence.FreshSeconds, QuietSeconds);
        }
    }

    /// <summary>How long its kind of device can be quiet with nothing wrong, as far as its source knows.</summary>
    private double QuietSeconds => _quietMinutes * Seconds.Minute;

    private Instant LimitDeadline => _delays?.Deadline ?? Instant.Never;

    private bool IsAbsent => _presence.State != PresenceState.Reporting;

    // A name heard only once is more likely line noise than a sensor, but a reading beyond a limit is not left at that.
    private bool IsExpected =>
        !IsRoaming && (IsNamed || Readings > 1 || Rule.Silence.FixedSeconds is not null || HasAlarm || IsTimingLimit);

    private Instant PresenceDeadline =>
        _presence.State switch
        {
            PresenceState.Absent when IsExpected || IsNamed => Instant.Never,
            PresenceState.Absent => _presence.ForgottenAt(Patience),
            _ => _presence.OverdueAt(Patience),
        };

    private TimeSpan Patience => SilenceAllowance.Of(Rule, _cadence, PolledEvery, IsRoaming, QuietSeconds);

    public void Start(Instant now)
    {
        _presence.Hear(now);
        _cadence.TrustNextTime();
        _delays?.Start();
        if (IsInService && _probe.ExplainedBy == ServiceWording.OutOfService)
            _probe.Clear(ServiceWording.Changed(Name, isInService: true), Value);
        if (ResumedAlarm(Kinds.Cooling) is null)
            Cooling?.Forget();
    }

    public Strangeness Observe(in Signal signal)
    {
        var waited = Sink.Now - _presence.HeardAt;
        _presence.Hear(Sink.Now);
        Source = signal.Source;
        IsRoaming = signal.Roaming && !Rule.IsFixed;
        AcceptedTime = _clock.TimeOf(signal, Name, waited, Sink, ref _cadence);

        _quietMinutes = signal.QuietMinutes;
        var value = Rule.InputUnit.For(signal.Measure).ToCelsius(signal.Value, _offsetKelvin);
        var fixedGapSeconds = Rule.Silence.FixedSeconds ?? QuietSeconds;
        if (!_cadence.TryPlace(AcceptedTime, value, fixedGapSeconds, waited.TotalSeconds, out var sample))
            return ObserveLate(sample, signal.Value);
        if (!_probe.Observe(sample, signal.Value))
            return ObserveUnusable(sample);
        AcceptedValue = value;
        if (_unusableSeconds > 0)
            sample = AfterUnusable(sample);
        return Judge(sample, waited);
    }

    /// <summary>Returns false once the sensor has been gone for so long that it can be forgotten.</summary>
    public bool Advance(Instant now)
    {
        if (LimitDeadline <= now)
            EndDelay(now);
        if (PresenceDeadline > now)
            return true;
        if (_presence.State == PresenceState.Absent)
            return false;

        var awaySource = Sink.Outages.Explaining(Source);
        if (IsExpected && !Rule.Silence.IsOff)
            _probe.RaiseSilent(_presence.HeardAt, awaySource);
        if (awaySource is not null)
        {
            _presence.AwaitSource();
            return true;
        }

        _presence.GiveUp();
        if (IsRoaming)
            Depart();
        AbandonReservations();
        return PresenceDeadline > now;
    }

    public void Excuse(in Unwatched time)
    {
        if (!time.Covers(Source))
            return;
        _presence.Excuse(time, Patience);
        _delays?.Excuse(time);
    }

    /// <summary>The gateway was off before this run.</summary>
    public void NoteOff(in Unwatched time) => _delays?.NoteOff(time);

    // A rejected reading counts as a missed one: a few are bridged, and many are a gap.
    private Sample AfterUnusable(in Sample sample)
    {
        var seconds = _unusableSeconds + sample.ElapsedSeconds + sample.GapSeconds;
        _unusableSeconds = 0;
        if (seconds > GapAfterSeconds)
            return new(sample.Time, sample.Value, 0, seconds);
        return new(sample.Time, sample.Value, seconds, 0);
    }

    private Strangeness Judge(in Sample sample, TimeSpan unheard)
    {
        Measures.Add(sample);
        _trend.Add(sample);
        _tally.Add(sample.Value);
        if (IsInService)
            FollowEquipment(sample);
        _delays?.Observe(sample, IsDefrosting && Rule.MayHoldOff, unheard);
        _refrigeration?.Report();
        var isExpected =
            IsDefrosting || !IsInService || IsComingDown || (_surroundings.IsInReefer && !Rule.NotesOutliers);
        var strangeness = _outliers.Observe(sample, isExpected, mayLearn: !IsInService || !IsAbnormal);
        IsHeardSinceStart = true;
        Compartment?.Hear();

        IsResuming = false;
        if (Zone is not null && IsWorking && !IsTimingLimit)
            Zone.EndAlarmsOfTheDead();
        return strangeness;
    }

    // A late reading cannot change what has been reported, so it is only scored.
    private Strangeness ObserveLate(in Sample sample, double raw)
    {
        AcceptedValue = null;
        if (_probe.CanBeTrue(sample.Value, raw))
            AcceptedValue = sample.Value;
        _tally.Late++;
        return _outliers.ScoreLate(sample.Value);
    }

    private Strangeness ObserveUnusable(in Sample sample)
    {
        AcceptedValue = null;
        _tally.Rejected++;
        _unusableSeconds += sample.ElapsedSeconds + sample.GapSeconds;
        return _outliers.ObserveFault(sample);
    }

    private void EndDelay(Instant now)
    {
        if (_clock.DistrustIfStanding(now, Name, Source, Sink, _cadence))
            _cadence.Rebase(_presence.HeardAt);
        _delays?.EndDelay(now);
    }

    private void Depart() => End(SensorWording.Departed(this, _presence.HeardAt));

    private void End(string why)
    {
        _excursion?.End(why);
        _refrigeration?.End(why);
        _probe.Clear(why, Value);
        IsResuming = false;
    }
}
