using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.ColdChain;
using EdgeMonitor.Detection.ColdChain.Rules;

namespace EdgeMonitor.Replaying;

/// <summary>
/// Counts the calls about temperatures beside those of a plain thermostat alarm with the same limits and delays, and
/// looks out for defrosts that the rules do not allow for.
/// </summary>
internal sealed class CallComparison
{
    // Past this, further sensors are left out of the plain count, and the summary says so.
    private const int MaxSensors = 20_000;

    // A spell that goes this far past the limit and is over this soon looks like a defrost.
    private const double PulseKelvin = 3;
    private const int PulsesWorthTelling = 2;
    private static readonly TimeSpan LongestPulse = DefrostOptions.Auto.Max;

    private readonly Dictionary<string, PlainAlarm> _sensors = [];
    private readonly CallFilter _filter = new();
    private long _calls;
    private long _plainCalls;
    private long _pulses;

    /// <summary>Null unless it has seen defrosts that would have called someone.</summary>
    public string? Suggestion
    {
        get
        {
            if (_pulses < PulsesWorthTelling)
                return null;
            return $"{_pulses} warm spells were over within {Words.Duration(LongestPulse)}, as defrosts are. "
                + "If they are routine, try --defrost auto, or 'defrost: auto' in the rule.";
        }
    }

    /// <summary>Null if no sensor had a limit.</summary>
    public string? Verdict
    {
        get
        {
            if (_sensors.Count == 0)
                return null;
            var whose = _sensors.Count < MaxSensors ? "" : $" on the first {MaxSensors:N0} sensors";
            return $"{Words.Count(_calls, "call")} about temperatures; "
                + $"the same limits and delays alone would make {_plainCalls:N0}{whose}.";
        }
    }

    public void Add(MonitorEvent happened)
    {
        // A door or a lost supply calls in place of the warming that follows.
        var isOfWarmth =
            happened.Kind is Kinds.Excursion or Kinds.Cooling or Kinds.Defrost or Kinds.Door or Kinds.Power;
        if (_filter.IsCall(happened) && isOfWarmth)
            _calls++;
    }

    public void Add(string sensor, SensorRule rule, Instant time, double value)
    {
        if (rule.Limits.Count == 0)
            return;
        if (!_sensors.TryGetValue(sensor, out var alarm))
        {
            if (_sensors.Count == MaxSensors)
                return;
            _sensors[sensor] = alarm = new(rule);
        }

        var wasActive = alarm.IsActive;
        var endsPulse = alarm.Add(time, value);
        if (alarm.IsActive && !wasActive)
            _plainCalls++;
        if (endsPulse && rule is { Defrost: null, MayHoldOff: true, Unit.IsPlain: false })
            _pulses++;
    }

    /// <summary>Active from the end of an unbroken delay beyond any limit, until a reading within them all.</summary>
    private sealed class PlainAlarm
    {
        private readonly Limit[] _limits;
        private readonly Instant?[] _since;
        private Instant _firstSince;
        private double _warmExcess;

        public PlainAlarm(SensorRule rule)
        {
            _limits = [.. rule.Limits.Where(limit => limit is { Measure: Measure.Air, Severity: > Severity.Info })];
            _since = new Instant?[_limits.Length];
        }

        public bool IsActive { get; private set; }

        /// <summary>Returns whether this reading ends an alarm that looks like a defrost.</summary>
        public bool Add(Instant time, double value)
        {
            var isBeyond = false;
            for (var index = 0; index < _limits.Length; index++)
                isBeyond |= Time(index, time, value);
            if (isBeyond)
                return false;

            var wasPulse = IsActive && _warmExcess >= PulseKelvin && time - _firstSince <= LongestPulse;
            IsActive = false;
            _warmExcess = 0;
            _firstSince = time;
            return wasPulse;
        }

        private bool Time(int index, Instant time, double value)
        {
            var limit = _limits[index];
            if (!limit.IsBrokenBy(value))
            {
                _since[index] = null;
                return false;
            }

            IsActive |= time - (_since[index] ??= time) >= limit.Delay;
            if (limit.Side == Side.High)
                _warmExcess = Math.Max(_warmExcess, limit.Excess(value));
            return true;
        }
    }
}
