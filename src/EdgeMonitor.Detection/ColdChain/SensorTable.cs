using System.Runtime.CompilerServices;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Detection.ColdChain.Rules;
using Measure = EdgeMonitor.Core.Signals.Measure;

namespace EdgeMonitor.Detection.ColdChain;

/// <summary>
/// The sensors by name, and their deadlines. Named sensors always have a place. When the rest is full, a tag or a
/// barely heard name without an alarm gives way; if none is found, the newcomer is refused.
/// </summary>
internal sealed class SensorTable
{
    private const int EvictionCandidates = 64;

    // A sensor and its watches, as its constructor lays them out one after another.
    private const int SensorBytes = 3456;

    private readonly TemperatureOptions _options;
    private readonly Site _site;
    private readonly Dictionary<string, Sensor> _byName = [];
    private readonly List<Sensor> _sensors = [];

    // Kept beside the sensors, so that looking for what is due touches little memory.
    private readonly List<Instant> _deadlines = [];

    // The string that last found each sensor. Sensors mostly come round in the same order, which spares the look-up.
    private readonly List<string?> _foundBy = [];
    private readonly int _namedCount;
    private int _evictionHand;
    private int _judgedSlot;
    private int _readAheadSlot;

    public SensorTable(TemperatureOptions options, Site site)
    {
        _options = options;
        _site = site;
        foreach (var rule in options.Rules)
        {
            foreach (var named in rule.Named)
                _byName[named.Id] = Add(new(named, rule, site, isNamed: true));
        }

        foreach (var expected in options.Expected.Where(expected => !site.IsTaken(expected.Id)))
        {
            var sensor = Find(expected.Id) ?? AddByItsRule(expected.Id, isNamed: true, expected.Measure);
            sensor = AsMeasuring(sensor, expected.Measure);
            sensor.Source = expected.Source;
            sensor.PolledEvery = expected.Interval;
        }

        _namedCount = _sensors.Count;
    }

    public IReadOnlyList<Sensor> All => _sensors;

    /// <summary>No sensor is due before this.</summary>
    public Instant NextDeadline { get; private set; } = Instant.Never;

    /// <summary>Sensors that gave way to newcomers.</summary>
    public long Evicted { get; private set; }

    public Sensor? Find(string name) => _byName.GetValueOrDefault(name);

    /// <summary>As <see cref="Find"/>, and quicker where readings come round in the same order.</summary>
    public Sensor? FindNext(string name) => FindAfter(ref _judgedSlot, name);

    /// <summary>
    /// Has the state of a sensor that is soon to be judged brought into the processor's cache meanwhile. With thousands
    /// of sensors, waiting for it would otherwise be a third of a reading's cost.
    /// </summary>
    public void ReadAhead(string name)
    {
        if (FindAfter(ref _readAheadSlot, name) is { } sensor)
            Prefetch.From(sensor, SensorBytes);
    }

    public Sensor? TryAdd(string name, Measure measure = default)
    {
        if (_sensors.Count - _namedCount >= _options.MaxUnnamedSensors && !TryEvict())
            return null;
        return AddByItsRule(name, isNamed: false, measure);
    }

    /// <summary>
    /// A sensor that was taken for a temperature, and turns out to be none, starts afresh as a gauge.
    /// </summary>
    public Sensor AsMeasuring(Sensor sensor, Measure measure)
    {
        if (!measure.IsGauge || sensor.Unit.IsPlain)
            return sensor;
        sensor.EndAsTemperature();
        var rule = _options.RuleFor(sensor.Id, measure);
        var identity = sensor.Rule.Named.FirstOrDefault(named => named.Id == sensor.Id)
            ?? new(sensor.Id, sensor.Name, rule.OffsetKelvin);
        Sensor gauge = new(identity, rule, _site, sensor.IsNamed)
        {
            Slot = sensor.Slot,
            Source = sensor.Source,
            PolledEvery = sensor.PolledEvery,
            StatedMeasure = measure,
        };
        _sensors[gauge.Slot] = gauge;
        _byName[gauge.Id] = gauge;
        _byName[gauge.Name] = gauge;
        return gauge;
    }

    public void RemoveRetired() => _sensors.FindAll(sensor => sensor.IsRetired).ForEach(Remove);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Schedule(Sensor sensor) =>
        NextDeadline = Instant.Min(NextDeadline, _deadlines[sensor.Slot] = sensor.Deadline);

    public void Advance(Instant now)
    {
        NextDeadline = Instant.Never;
        for (var slot = 0; slot < _sensors.Count; slot++)
        {
            if (_deadlines[slot] > now)
                NextDeadline = Instant.Min(NextDeadline, _deadlines[slot]);
            else if (_sensors[slot].Advance(now))
                Schedule(_sensors[slot]);
            else
                Remove(_sensors[slot--]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Sensor? FindAfter(ref int slot, string name)
    {
        if (slot + 1 < _foundBy.Count && ReferenceEquals(_foundBy[slot + 1], name))
            return _sensors[++slot];
        if (Find(name) is not { } sensor)
            return null;
        slot = sensor.Slot;
        _foundBy[slot] = name;
        return sensor;
    }

    private Sensor AddByItsRule(string name, bool isNamed, Measure measure)
    {
        var rule = _options.RuleFor(name, measure);
        Sensor sensor = new(new NamedSensor(name, name, rule.OffsetKelvin), rule, _site, isNamed);
        if (measure.IsGauge && !ReferenceEquals(rule, _options.RuleFor(name)))
            sensor.StatedMeasure = measure;
        return Add(sensor);
    }

    private Sensor Add(Sensor sensor)
    {
        sensor.Slot = _sensors.Count;
        _sensors.Add(sensor);
        _deadlines.Add(Instant.Never);
        _foundBy.Add(null);
        return _byName[sensor.Name] = sensor;
    }

    private bool TryEvict()
    {
        Sensor? leastHeard = null;
        var unnamed = _sensors.Count - _namedCount;
        for (var tried = 0; tried < Math.Min(unnamed, EvictionCandidates); tried++)
        {
            var sensor = _sensors[_namedCount + (_evictionHand = (_evictionHand + 1) % unnamed)];
            if (sensor.MayGiveWay && sensor.Readings < (leastHeard?.Readings ?? long.MaxValue))
                leastHeard = sensor;
        }

        if (leastHeard is null)
            return false;
        Remove(leastHeard);
        Evicted++;
        return true;
    }

    private void Remove(Sensor sensor)
    {
        var slot = sensor.Slot;
        var last = _sensors.Count - 1;
        (_sensors[slot], _deadlines[slot]) = (_sensors[last], _deadlines[last]);
        _sensors[slot].Slot = slot;
        _foundBy[slot] = null;
        _sensors.RemoveAt(last);
        _deadlines.RemoveAt(last);
        _foundBy.RemoveAt(last);
        _byName.Remove(sensor.Name);
        sensor.Forget();
    }
}
