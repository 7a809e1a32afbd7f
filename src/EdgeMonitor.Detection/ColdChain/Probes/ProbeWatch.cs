using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Detection.ColdChain.Reefer;
using EdgeMonitor.Detection.Events;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.ColdChain.Probes;

/// <summary>One sensor's <c>sensor</c> alarm: silent, implausible, jumping or stuck.</summary>
internal sealed class ProbeWatch(IProbedSensor sensor) : IPersistent
{
    private ProbeChecks _checks;
    private Alarm? _alarm;
    private ProbeFault _reported;

    public bool IsAlarmed => _alarm is { IsActive: true };

    public ProbeFault Fault => IsAlarmed ? _reported : ProbeFault.None;

    public string? ExplainedBy => _alarm?.ExplainedBy;

    /// <summary>How long it has given no usable reading under an alarm.</summary>
    public double DeadSeconds
    {
        get
        {
            if (Fault is ProbeFault.Silent or ProbeFault.Implausible)
                return sensor.Sink.Now.SecondsSince(_alarm!.RaisedAt);
            return 0;
        }
    }

    private Alarm Alarm => _alarm ??= sensor.Sink.Alarm(Owners.Temperature, Kinds.Sensor, sensor.Name);

    public bool CanBeTrue(double value, double raw) => _checks.CanBeTrue(value, raw, sensor.Rule);

    /// <summary>Returns whether the reading can be true.</summary>
    public bool Observe(in Sample sample, double raw)
    {
        var isPlausible = _checks.Add(sample, raw, sensor.Rule, sensor.MayLeap);
        var fault = _checks.Fault(sensor.Rule, IsAlarmed && _reported != ProbeFault.Silent);
        if (fault != ProbeFault.None && fault != Fault)
            Raise(fault, sample);
        else if (fault == ProbeFault.None && IsAlarmed && isPlausible)
            Clear(ProbeWording.Recovered(sensor, _reported, sample.Value), sample.Value);
        return isPlausible;
    }

    /// <param name="since">When the sensor was last heard, or the service started.</param>
    /// <param name="awaySource">The source whose absence explains the silence, if one does.</param>
    public void RaiseSilent(Instant since, string? awaySource)
    {
        // An alarm from before a restart whose fault was not stored is taken to be this one.
        var isKnown = IsAlarmed && _reported is ProbeFault.Silent or ProbeFault.None;
        if (isKnown)
            _reported = ProbeFault.Silent;
        var isNoLongerExplained = awaySource is null && _alarm is { IsSuppressed: true } && sensor.OutOfService is null;
        if ((isKnown && !isNoLongerExplained) || (IsAlarmed && awaySource is not null))
            return;

        _reported = ProbeFault.Silent;
        var explainedBy = Outages.AlarmOf(awaySource) ?? sensor.OutOfService;
        Alarm.Raise(Severity.Warning, ProbeWording.Silent(sensor, since, awaySource), explainedBy);
    }

    public void Clear(string message, double? value)
    {
        if (_alarm is not { IsActive: true })
            return;
        _alarm.Clear(message, ProbeWording.FactsAtEnd(sensor, _alarm, _reported, value));
        sensor.Sink.Release(_alarm);
        _alarm = null;
        _reported = ProbeFault.None;
    }

    public void Adopt(Alarm alarm) => _alarm = alarm;

    public void Persist(StateArchive state)
    {
        state.Part(1, ref _checks);
        _reported = state.Choice(2, _reported);
    }

    private void Raise(ProbeFault fault, in Sample sample)
    {
        _reported = fault;
        var since = sample.Time;
        if (fault == ProbeFault.Stuck)
            since = since.AddSeconds(-_checks.RunSeconds);
        BadReadings bad = new(fault, sample.Value, since, _checks.RunSeconds);
        Alarm.Raise(Severity.Warning, ProbeWording.Faulty(sensor, bad), sensor.OutOfService);
    }
}
