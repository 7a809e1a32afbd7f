using System.Runtime.CompilerServices;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Detection.ColdChain.Rules;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.ColdChain.Probes;

internal enum ProbeFault
{
    None = 0,
    Silent = 1,
    Implausible = 2,
    Jumping = 3,
    Stuck = 4,
}

/// <summary>
/// Tells a faulty probe from a real change by what air cannot do: leave the range, leap and leap back, or freeze to the
/// digit.
/// </summary>
internal struct ProbeChecks : IPersistent
{
    // What a DS18B20 gives when it has lost power, and what its usual driver gives when it is unplugged.
    private const double PowerOnCode = 85;
    private const double UnpluggedCode = -127;
    private const double SmallestJump = 5;
    private const double JumpSteps = 10;

    // The weight of each step in the usual one.
    private const double StepShare = 1.0 / 64;

    // Each glitch adds 1 and each good reading takes a little away, so about three close together alarm.
    private const double AlarmGlitches = 2.5;
    private const double GlitchesToStayAlarmed = AlarmGlitches - 1;
    private const double MostGlitches = 4;
    private const double ForgivenPerReading = 1.0 / 16;
    private const double ForgivenPerJumpReading = 1.0 / 64;
    private const double ShortestStuckSeconds = 2 * Seconds.Hour;
    private const double StuckPartToStayAlarmed = 0.5;
    private const double StuckRuns = 4;
    private const double RunMemorySeconds = 30 * Seconds.Day;
    private const int FewestStuckReadings = 24;
    private const int FewestChanges = 50;

    private double _previous;
    private double _usualStep;
    private double _lastJump;
    private double _implausibles;
    private double _reversals;
    private double _longestRunSeconds;
    private int _runReadings;
    private int _changes;
    private bool _hasPrevious;

    /// <summary>How long the value has been exactly the same.</summary>
    public double RunSeconds { get; private set; }

    /// <param name="raw">The value before conversion and calibration.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool CanBeTrue(double value, double raw, SensorRule rule)
    {
        var isErrorCode =
            raw is PowerOnCode or UnpluggedCode
            && rule.InputUnit == TemperatureUnit.Celsius
            && (!_hasPrevious || Math.Abs(value - _previous) > 2 * SmallestJump);
        return !isErrorCode && value >= rule.Plausible.Min && value <= rule.Plausible.Max;
    }

    /// <summary>Returns whether the reading can be true.</summary>
    /// <param name="mayLeap">Something is known to move the air faster than it otherwise can.</param>
    public bool Add(in Sample sample, double raw, SensorRule rule, bool mayLeap)
    {
        if (!CanBeTrue(sample.Value, raw, rule))
        {
            _implausibles = Math.Min(MostGlitches, _implausibles + 1);
            return false;
        }

        var step = _hasPrevious ? sample.Value - _previous : 0;
        if (_implausibles > 0)
            _implausibles = Math.Max(0, _implausibles - ForgivenPerReading);
        if (!rule.Unit.IsPlain && !mayLeap)
            CountReversals(step);
        TimeRun(step, sample.ElapsedSeconds, rule);
        _previous = sample.Value;
        _hasPrevious = true;
        return true;
    }

    /// <param name="isAlarmed">An alarm ends only once the probe has behaved for a while.</param>
    public readonly ProbeFault Fault(SensorRule rule, bool isAlarmed)
    {
        var glitches = AlarmGlitches;
        var stuckPart = 1.0;
        if (isAlarmed)
        {
            glitches = GlitchesToStayAlarmed;
            stuckPart = StuckPartToStayAlarmed;
        }

        if (_implausibles >= glitches)
            return ProbeFault.Implausible;
        if (_reversals >= glitches)
            return ProbeFault.Jumping;
        if (IsStuck(rule, stuckPart))
            return ProbeFault.Stuck;
        return ProbeFault.None;
    }

    public void Persist(StateArchive state)
    {
        _previous = state.Value(1, _previous);
        _usualStep = state.Value(2, _usualStep);
        _lastJump = state.Value(3, _lastJump);
        _implausibles = state.Value(4, _implausibles);
        _reversals = state.Value(5, _reversals);
        _longestRunSeconds = state.Value(6, _longestRunSeconds);
        _runReadings = state.Value(7, _runReadings);
        _changes = state.Value(8, _changes);
        _hasPrevious = state.Value(9, _hasPrevious);
        RunSeconds = state.Value(10, RunSeconds);
    }

    /// <param name="part">The share of the evidence for a new alarm that is asked for.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly bool IsStuck(SensorRule rule, double part)
    {
        if (RunSeconds <= 0 || rule.Stuck.IsOff)
            return false;
        if (rule.Stuck.FixedSeconds is { } seconds)
            return RunSeconds >= part * seconds;
        if (_changes < FewestChanges || _runReadings < part * FewestStuckReadings)
            return false;
        return RunSeconds >= part * Math.Max(ShortestStuckSeconds, StuckRuns * _longestRunSeconds);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CountReversals(double step)
    {
        var isJump = Math.Abs(step) > SmallestJump && Math.Abs(step) > JumpSteps * _usualStep;
        var isReversal = isJump && step * _lastJump < 0;
        if (isReversal)
            _reversals = Math.Min(MostGlitches, _reversals + 1);
        else if (_reversals > 0)
            _reversals = Math.Max(0, _reversals - ForgivenPerJumpReading);
        _lastJump = 0;
        if (isJump && !isReversal)
            _lastJump = step;
        if (!isJump)
            _usualStep += (Math.Abs(step) - _usualStep) * StepShare;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TimeRun(double step, double seconds, SensorRule rule)
    {
        if (step == 0)
        {
            RunSeconds += seconds;
            _runReadings = Math.Min(FewestStuckReadings, _runReadings + 1);
            return;
        }

        // A run that alarmed raises the bar only a little, so that a probe that sticks again is caught again.
        var run = RunSeconds;
        if (IsStuck(rule, 1))
            run = Math.Min(run, 2 * _longestRunSeconds);
        _longestRunSeconds = Math.Max(run, _longestRunSeconds * (1 - (seconds * (1 / RunMemorySeconds))));
        RunSeconds = 0;
        _runReadings = 0;
        _changes = Math.Min(FewestChanges, _changes + 1);
    }
}
