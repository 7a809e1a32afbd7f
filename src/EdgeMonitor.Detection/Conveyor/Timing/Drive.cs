using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.Conveyor.Blockages;
using EdgeMonitor.Detection.Conveyor.Segments;

namespace EdgeMonitor.Detection.Conveyor.Timing;

/// <summary>
/// Belt time: the seconds for which a drive has been running. Every time in seconds on a segment is its drive's, so a
/// planned stop makes no item late.
/// </summary>
/// <param name="contact">The running input; null for a belt that is taken to run always.</param>
internal sealed class Drive(PlantClock clock, string? contact)
{
    // More segments are on many motors, among which something is always late somewhere.
    private const int MaxSegmentsOfOneBelt = 64;

    // The items that were on a segment when its speed changed have all left it by then.
    private const double TransitsToSettle = 2;

    // Bounded by the plant's parts.
    private readonly HashSet<ScheduledPart> _waitingForStart = [];
    private double _stoppedSeconds;
    private double _switchedAt = double.NegativeInfinity;
    private double _latestRunSeconds;
    private (double At, double Seconds) _latestStop;
    private (object? Segment, double At) _latestOffTime;
    private (object? Segment, double At) _latestLate;
    private double _unsettledUntil = double.NegativeInfinity;

    public string? Contact => contact;

    public int Segments { get; set; }

    public bool IsRunning { get; private set; } = true;

    public double Now => At(clock.Now);

    /// <summary>The whole belt is changing speed or has just started, so lateness says little.</summary>
    public bool IsUnsettled => Now < _unsettledUntil;

    /// <summary>The belt time of a plant time that has just passed.</summary>
    public double At(double plantTime)
    {
        if (IsRunning)
            return Math.Max(plantTime, _switchedAt) - _stoppedSeconds;
        return Math.Min(plantTime, _switchedAt) - _stoppedSeconds;
    }

    /// <summary>Whether a belt time has come. If it has not, the part is woken then, or when the belt starts.</summary>
    public bool HasCome(double time, ScheduledPart part)
    {
        if (IsRunning)
            return clock.HasCome(time + _stoppedSeconds, part);
        if (time > Now)
            _waitingForStart.Add(part);
        return time <= Now;
    }

    /// <summary>The engine time of a belt time in the recent past.</summary>
    public Instant InstantOf(double time)
    {
        if (time < _latestStop.At)
            time -= _latestStop.Seconds;
        return clock.InstantOf(time + _stoppedSeconds);
    }

    public void Stop()
    {
        _latestRunSeconds = clock.Now - _switchedAt;
        _switchedAt = clock.Now;
        IsRunning = false;
    }

    public void Start(double longestTransitSeconds)
    {
        _latestStop = (Now, Math.Max(0, clock.Now - _switchedAt));
        _stoppedSeconds += _latestStop.Seconds;
        _switchedAt = clock.Now;
        IsRunning = true;

        // Items are late by the time that the belt takes to get up to speed. Where every transit has its stops, as on
        // an indexing belt, that is part of the usual time.
        if (_latestRunSeconds > longestTransitSeconds)
            Unsettle(longestTransitSeconds);
        foreach (var part in _waitingForStart)
            clock.WakeSoon(part);
        _waitingForStart.Clear();
    }

    /// <summary>
    /// A jam keeps items from arriving in one place, while a change of speed makes them early or late in many.
    /// </summary>
    public void NoteOffTime(object segment, double transitSeconds)
    {
        UnsettleIfElsewhere(_latestOffTime, segment, transitSeconds);
        _latestOffTime = (segment, Now);
    }

    /// <summary>An item has arrived, but late, which a lost or an added item does not bring about.</summary>
    public void NoteLate(object segment) => _latestLate = (segment, Now);

    /// <summary>A belt that slows down leaves items overdue on one segment while they arrive late on another.</summary>
    public void NoteOverdue(object segment, double transitSeconds) =>
        UnsettleIfElsewhere(_latestLate, segment, transitSeconds);

    public void Unsettle(double transitSeconds) =>
        _unsettledUntil = Math.Max(_unsettledUntil, Now + (TransitsToSettle * transitSeconds));

    private void UnsettleIfElsewhere((object? Segment, double At) latest, object segment, double transitSeconds)
    {
        var isElsewhereToo = latest.Segment is { } other && other != segment && Now - latest.At < transitSeconds;
        if (isElsewhereToo && Segments <= MaxSegmentsOfOneBelt)
            Unsettle(transitSeconds);
    }
}
