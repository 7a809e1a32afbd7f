using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Detection.ColdChain.Contacts;
using EdgeMonitor.Detection.ColdChain.Rules;
using EdgeMonitor.Detection.ColdChain.Trips;
using EdgeMonitor.Detection.Events;
using EdgeMonitor.Detection.State;
using Measure = EdgeMonitor.Core.Signals.Measure;

namespace EdgeMonitor.Detection.ColdChain;

/// <summary>Routes readings to their sensors and edges to their contacts.</summary>
internal sealed class TemperatureMonitor : IDetector
{
    private static readonly TimeSpan FullNoticeInterval = TimeSpan.FromHours(1);
    private static readonly TimeSpan ContactPatience = TimeSpan.FromDays(1);

    private readonly TemperatureOptions _options;
    private readonly Site _site;
    private readonly SensorTable _sensors;
    private readonly StoredParts _stored;
    private readonly GaugeListing _gauges = new();
    private Instant _contactDeadline = Instant.Never;
    private Instant _rollCallAt = Instant.Never;
    private Instant? _lastFullNotice;
    private Sensor? _latestSensor;

    public TemperatureMonitor(TemperatureOptions options, EventSink sink)
    {
        _options = options;
        _site = new(options, sink);
        _sensors = new(options, _site);
        _stored = new(_site, _sensors);
        foreach (var compartment in Compartments)
            compartment.Changed += () => FollowChange(compartment);
    }

    /// <summary>A trip, a set point or a new gauge has changed <see cref="RulesInForce"/>.</summary>
    public event Action? RulesChanged;

    public IReadOnlyList<Compartment> Compartments => _site.Compartments;

    /// <summary>
    /// The rules with the limits of the present loads. One that is out of service has none. Before them come rules that
    /// name the gauges which only their sources tell from temperatures.
    /// </summary>
    public IEnumerable<SensorRule> RulesInForce =>
        GaugeListing
            .RulesOf(_sensors.All)
            .Concat(
                _options.Rules.Select(rule =>
                    _site.CompartmentOf(rule) switch
                    {
                        null => rule,
                        { IsInService: false } => rule with { Limits = [] },
                        var compartment => compartment.Load.ApplyTo(rule),
                    }
                )
            );

    /// <summary>The verdict on the latest reading.</summary>
    public Strangeness Latest { get; private set; }

    /// <summary>
    /// The latest reading under its alias, calibrated, in °C or plain. Null if it was a contact's, refused or
    /// implausible.
    /// </summary>
    public (string Sensor, double Value)? LatestReading
    {
        get
        {
            if (_latestSensor?.AcceptedValue is not { } value)
                return null;
            return (_latestSensor.Name, value);
        }
    }

    public SensorRule? LatestRule => _latestSensor?.Rule;

    /// <summary>The time of that reading: its stamp, unless the device's clock has stopped.</summary>
    public Instant LatestTime => _latestSensor?.AcceptedTime ?? default;

    public RuleCoverage Coverage =>
        RuleCoverage.Of(_options, _sensors.All.Select(sensor => (sensor.Id, sensor.StatedMeasure)));

    public int SensorCount => _sensors.All.Count;

    /// <summary>Readings of new sensors for which the full table had no place.</summary>
    public long RefusedReadings { get; private set; }

    /// <summary>Tags and barely heard names that gave way to new ones.</summary>
    public long EvictedSensors => _sensors.Evicted;

    public Instant NextDeadline => Instant.Min(_sensors.NextDeadline, _contactDeadline);

    public IEnumerable<(string Key, IPersistent Part)> Parts => _stored.All;

    /// <summary>False for the name of a contact or a set point.</summary>
    public bool IsSensor(string name) => !_site.IsTaken(name);

    /// <summary>Every sensor's summary.</summary>
    /// <param name="startAfresh">
    /// Starts a new period for the counts, minimum, mean and maximum; false only looks.
    /// </param>
    public IReadOnlyList<SensorSummary> Summarise(bool startAfresh) =>
        [.. _sensors.All.Select(sensor => sensor.Summarise(startAfresh))];

    /// <summary>Some sensor would judge its cooling better for knowing its stored history.</summary>
    public bool WantsHistory
    {
        get
        {
            if (_sensors.All.Any(sensor => sensor.LacksExperience && sensor.Readings > 0))
                return true;
            var watchesCooling = _options.Rules.Append(_options.Fallback).Any(LearnsFromHistory);
            return watchesCooling && !_sensors.All.Any(sensor => sensor.HasExperience);
        }
    }

    /// <summary>Whether <see cref="LearnFrom"/> has a use for this sensor's history.</summary>
    public bool WantsHistoryOf(string name) =>
        _sensors.Find(name)?.LacksExperience ?? LearnsFromHistory(_options.RuleFor(name));

    /// <summary>Learns how a sensor's air comes back, from its past readings in °C. No event comes of them.</summary>
    /// <returns>Whether there was enough to learn from.</returns>
    public bool LearnFrom(string name, IEnumerable<(Instant Time, double Value)> readings)
    {
        if (_stored.Restored(name) is not { LacksExperience: true } sensor)
            return false;
        sensor.LearnFrom(StandIn.After(readings, sensor, _options));
        return sensor.HasExperience;
    }

    /// <summary>Starts or ends a trip. Throws <see cref="FormatException"/> with why it cannot.</summary>
    public void Act(TripCommand command)
    {
        TripControl.Act(command, Compartments);
        ScheduleContacts();
    }

    public void Start(Instant now)
    {
        foreach (var contact in _site.Contacts.Values)
            contact.Start(now);
        if (_site.Contacts.Count > 0)
            _rollCallAt = now + ContactPatience;
        _sensors.RemoveRetired();
        foreach (var sensor in _sensors.All)
        {
            sensor.Start(now);
            _sensors.Schedule(sensor);
        }

        foreach (var compartment in Compartments)
            compartment.Start(now);

        // The configuration may have changed whether its zone is in service.
        foreach (var contact in _site.AlarmedContacts.Where(contact => contact.ActiveAlarm is not null))
            contact.FollowService();
        ScheduleContacts();
    }

    /// <inheritdoc cref="SensorTable.ReadAhead"/>
    public void ReadAhead(string name) => _sensors.ReadAhead(name);

    public bool Observe(in Signal signal)
    {
        if (signal.Kind != SignalKind.Reading)
            return signal.Kind == SignalKind.Edge && ObserveContact(signal);
        if (_sensors.FindNext(signal.Subject) is not { } sensor)
        {
            Latest = default;
            _latestSensor = null;
            if (_site.SetPoints.TryGetValue(signal.Subject, out var followers))
                return ObserveSetPoint(signal, followers);
            if (ObserveContact(signal) || Admit(signal.Subject, signal.Measure) is not { } admitted)
                return true;
            sensor = admitted;
        }

        if (signal.Measure.IsGauge || sensor.Rule.Gauge is not null)
            return ObserveGauge(sensor, signal);
        Latest = sensor.Observe(signal);
        _latestSensor = sensor;
        _sensors.Schedule(sensor);
        if (sensor.Compartment is { } compartment)
            _contactDeadline = Instant.Min(_contactDeadline, compartment.Deadline);
        return true;
    }

    public void Advance(Instant now)
    {
        if (_sensors.NextDeadline <= now)
            _sensors.Advance(now);
        foreach (var contact in _site.AlarmedContacts)
            contact.Advance(now);
        foreach (var compartment in _site.Compartments)
            compartment.Advance(now);
        if (_gauges.TakeIfDue(now))
            RulesChanged?.Invoke();
        if (_rollCallAt <= now)
            NoteUnheardContacts();
        ScheduleContacts();
    }

    public void Excuse(in Unwatched time)
    {
        foreach (var sensor in _sensors.All)
        {
            sensor.Excuse(time);
            _sensors.Schedule(sensor);
        }

        foreach (var contact in _site.AlarmedContacts)
            contact.Excuse(time);
        ScheduleContacts();
    }

    /// <summary>The gateway was off before this run.</summary>
    public void NoteOff(in Unwatched time)
    {
        foreach (var sensor in _sensors.All)
            sensor.NoteOff(time);
    }

    public IPersistent? PartFor(string key) => _stored.PartFor(key);

    public bool Adopt(Alarm alarm) => _stored.Adopt(alarm);

    private bool ObserveGauge(Sensor known, in Signal signal)
    {
        var sensor = _sensors.AsMeasuring(known, signal.Measure);
        if (sensor != known)
            sensor.Start(_site.Sink.Now);
        if (sensor.StatedMeasure.IsGauge && sensor.Readings == 0)
            _gauges.NoteNew(_site.Sink.Now);

        Latest = sensor.Observe(signal);
        sensor.ObserveAsGauge(signal.Measure);
        _latestSensor = sensor;
        _sensors.Schedule(sensor);
        if (sensor.Gauge is { Contact: { } contact, IsContactOn: var isOn })
            ObserveContact(Signal.Edge(signal.Time, contact, isOn));
        _contactDeadline = Instant.Min(
            _contactDeadline,
            Instant.Min(_gauges.DueAt, sensor.Compartment?.Deadline ?? Instant.Never)
        );
        return true;
    }

    // A value that no unit can be set to is counted as a signal of no use.
    private static bool ObserveSetPoint(in Signal signal, List<Compartment> followers)
    {
        var isUsed = false;
        foreach (var compartment in followers)
            isUsed |= compartment.ObserveSetPoint(signal);
        return isUsed;
    }

    private bool LearnsFromHistory(SensorRule rule) => rule.WarnsOfCooling && _site.CompartmentOf(rule) is null;

    private void FollowChange(Compartment compartment)
    {
        foreach (var sensor in compartment.Members.Cast<Sensor>())
            _sensors.Schedule(sensor);
        RulesChanged?.Invoke();
    }

    // A contact may also be sent as a reading, where anything but 0 is on.
    private bool ObserveContact(in Signal signal)
    {
        if (!_site.Contacts.TryGetValue(signal.Subject, out var contact))
            return false;
        var wasActive = contact.IsActive;
        contact.Observe(signal.IsOn, _site.Sink.Now);
        if (contact.IsActive != wasActive)
            _site.Sink.SaveRequested?.Invoke(StoredParts.KeyOf(contact), contact);
        foreach (var compartment in _site.Compartments)
            compartment.Observe(contact);
        ScheduleContacts();
        return true;
    }

    // Some sources send a contact only when it changes, so its silence is no alarm.
    private void NoteUnheardContacts()
    {
        _rollCallAt = Instant.Never;
        foreach (var contact in _site.Contacts.Values.Where(contact => !contact.WasEverHeard))
        {
            var notice = SensorWording.UnheardContact(contact.Name, ContactPatience);
            _site.Sink.Note("contact", contact.Name, Severity.Warning, notice);
        }
    }

    private void ScheduleContacts()
    {
        _contactDeadline = Instant.Min(_rollCallAt, _gauges.DueAt);
        foreach (var contact in _site.AlarmedContacts)
            _contactDeadline = Instant.Min(_contactDeadline, contact.Deadline);
        foreach (var compartment in _site.Compartments)
            _contactDeadline = Instant.Min(_contactDeadline, compartment.Deadline);
    }

    private Sensor? Admit(string name, Measure measure)
    {
        var evictedBefore = EvictedSensors;
        var sensor = _sensors.TryAdd(name, measure);
        if (sensor is null)
            RefusedReadings++;
        if (sensor is null || EvictedSensors > evictedBefore)
            NoteFullTable();
        return sensor;
    }

    private void NoteFullTable()
    {
        var now = _site.Sink.Now;
        if (_lastFullNotice is { } last && (now - last).Duration() < FullNoticeInterval)
            return;
        _lastFullNotice = now;
        var notice = SensorWording.TableFull(_options.MaxUnnamedSensors, EvictedSensors, RefusedReadings);
        _site.Sink.Note("capacity", "sensors", Severity.Warning, notice);
    }
}
