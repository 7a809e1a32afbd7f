using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Time;

namespace EdgeMonitor.Detection.Events;

/// <summary>
/// Keeps the latest fix that can be believed. A fix that has just arrived need not be new: a hung receiver repeats its
/// last one, and a port hands over a backlog after a stall. So fixes count only while their times keep step with the
/// engine's own.
/// </summary>
internal sealed class FixTracker
{
    /// <summary>A truck on a motorway covers 250 m in this time.</summary>
    private static readonly TimeSpan FreshFor = TimeSpan.FromSeconds(10);

    /// <summary>How much the delay from a fix to its arrival may vary.</summary>
    private static readonly TimeSpan Jitter = TimeSpan.FromSeconds(2);

    /// <summary>Longer than <see cref="Jitter"/>, so that a clock that stands still cannot last it out.</summary>
    private static readonly TimeSpan InStepFor = TimeSpan.FromSeconds(3);

    /// <summary>A receiver that has missed a rollover of the GPS week gives a date 19.6 years too early.</summary>
    private static readonly DateTimeOffset EarliestDate = new(2025, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private (TimeSpan Offset, Instant Since)? _step;
    private (Fix Fix, Instant At, string? Source)? _latest;

    /// <summary>The satellites' time minus the engine's, as last known. It outlasts the fix.</summary>
    public TimeSpan? ClockOffset { get; private set; }

    public Position? PositionAt(Instant now)
    {
        if (_latest is { } latest && now - latest.At <= FreshFor)
            return latest.Fix.Position;
        return null;
    }

    public void Observe(in Signal signal)
    {
        if (signal.Fix is not { } fix)
        {
            if (_latest?.Source == signal.Source)
                _latest = null;
            return;
        }

        var offset = Instant.From(fix.Time) - signal.Time;
        if (_step is not { } step || (offset - step.Offset).Duration() > Jitter)
        {
            _step = (offset, signal.Time);
            return;
        }

        var isRepeat = fix.Time == _latest?.Fix.Time;
        if (isRepeat || signal.Time - step.Since < InStepFor)
            return;
        _latest = (fix, signal.Time, signal.Source);
        if (fix.Time >= EarliestDate)
            ClockOffset = step.Offset;
    }
}
