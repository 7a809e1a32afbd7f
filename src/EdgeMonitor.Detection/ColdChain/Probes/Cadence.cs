using System.Runtime.CompilerServices;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.ColdChain.Probes;

/// <summary>
/// Learns how often a sensor reports, and sorts the time between its readings into covered time and gaps.
/// </summary>
internal struct Cadence : IPersistent
{
    private const double MissedReadings = 4;
    private const double ShortestGapSeconds = 2 * Seconds.Minute;
    private const double FirstGapSeconds = 90 * Seconds.Minute;

    // A wireless probe repeats each message a few times within this, which says nothing of how often it wakes.
    private const double BurstSeconds = 3;
    private const int LateRunThatIsAClockStep = 3;

    private const double FreshIntervals = 1.5;

    // A gap is forgotten after regular readings for a quarter of its length.
    private const double GapFadeRate = 4;

    // A new interval is taken up by half at once, or else over this many usual ones.
    private const double QuickWeight = 0.5;
    private const double SlowIntervals = 16;
    private const int SettlingReadings = 8;

    private double _previousGapSeconds;
    private Instant _lastLate;
    private int _lateRun;
    private bool _trustsNextTime;

    /// <summary>The time of the newest reading, by its own stamp.</summary>
    public Instant Latest { get; private set; }

    public long Readings { get; private set; }

    /// <summary>
    /// The usual interval. It leans to the long ones, so that the pauses between bursts are no silence.
    /// </summary>
    public double IntervalSeconds { get; private set; }

    /// <summary>It has been heard for longer than one burst.</summary>
    public readonly bool IsKnown
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => IntervalSeconds * (Readings - 1) >= BurstSeconds;
    }

    /// <summary>How long a reading may stand for the temperature when no next one has come yet.</summary>
    public readonly double FreshSeconds => Math.Max(ShortestGapSeconds, FreshIntervals * IntervalSeconds);

    public readonly double GapAfterSeconds
    {
        get
        {
            if (IsKnown)
                return GapAfter(IntervalSeconds);
            return FirstGapSeconds;
        }
    }

    public static double GapAfter(double intervalSeconds) =>
        Math.Max(ShortestGapSeconds, MissedReadings * intervalSeconds);

    /// <summary>After a restart the clock may be anywhere.</summary>
    public void TrustNextTime() => _trustsNextTime = true;

    /// <summary>Moves to another clock, on which the newest reading came at this time.</summary>
    public void Rebase(Instant latest) => Latest = latest;

    /// <summary>
    /// Returns false for a late reading: one stamped before the newest. Three in a row, in order, reset the clock.
    /// </summary>
    /// <param name="fixedGapSeconds">A configured interval that is still no gap.</param>
    /// <param name="waitedSeconds">The time since the reading before arrived.</param>
    public bool TryPlace(Instant time, double value, double fixedGapSeconds, double waitedSeconds, out Sample sample)
    {
        sample = new(time, value, 0, 0);
        if (Readings > 0 && time < Latest && !_trustsNextTime)
        {
            if (time < _lastLate)
                _lateRun = 0;
            _lateRun++;
            _lastLate = time;
            if (_lateRun < LateRunThatIsAClockStep)
                return false;
        }

        if (Readings > 0 && time > Latest)
        {
            var seconds = time.SecondsSince(Latest);
            var isUnusual = seconds > GapAfterSeconds;
            if (isUnusual && seconds > fixedGapSeconds)
                sample = new(time, value, 0, seconds);
            else
                sample = new(time, value, seconds, 0);

            // A clock that leaps by days must not teach that days of silence are usual.
            if (seconds <= FirstGapSeconds || waitedSeconds >= seconds / 2 || _trustsNextTime)
                Learn(seconds, isUnusual);
        }

        Latest = time;
        Readings++;
        _lateRun = 0;
        _trustsNextTime = false;
        return true;
    }

    public void Persist(StateArchive state)
    {
        _previousGapSeconds = state.Value(1, _previousGapSeconds);
        _lastLate = state.Value(2, _lastLate);
        _lateRun = state.Value(3, _lateRun);
        _trustsNextTime = state.Value(4, _trustsNextTime);
        Latest = state.Value(5, Latest);
        Readings = state.Value(6, Readings);
        IntervalSeconds = state.Value(7, IntervalSeconds);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Learn(double seconds, bool isUnusual)
    {
        if (!IsKnown)
            IntervalSeconds = Math.Min(seconds, FirstGapSeconds);
        else if (!isUnusual)
            IntervalSeconds += (seconds - IntervalSeconds) * Weight(seconds);
        else if (_previousGapSeconds > 0)
            IntervalSeconds = Math.Min(seconds, _previousGapSeconds);

        // One long pause is an outage; a second soon after it is the sensor's way.
        if (isUnusual)
            _previousGapSeconds = seconds;
        else
            _previousGapSeconds = Math.Max(0, _previousGapSeconds - (GapFadeRate * seconds));
    }

    /// <summary>
    /// Longer intervals are taken up quickly. So are shorter ones at first, unless they are a burst's repeats.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly double Weight(double seconds)
    {
        var isSettling = Readings < SettlingReadings && seconds >= BurstSeconds;
        if (seconds > IntervalSeconds || isSettling)
            return QuickWeight;
        return seconds / (SlowIntervals * IntervalSeconds);
    }
}
