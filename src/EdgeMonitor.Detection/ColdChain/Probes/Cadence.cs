namespace EdgeMonitor.Detection.ColdChain.Probes;

/// <summary>Learns how often a sensor reports, and sorts the time between its readings into covered time and gaps.</summary>
internal struct Cadence
{
    private const double MissedReadings = 4, ShortestGapSeconds = 2 * Seconds.Minute, FirstGapSeconds = 90 * Seconds.Minute;
    private const int LateRunThatIsAClockStep = 3;

    private double _previousGapSeconds;
    private Instant _lastLate;
    private int _lateRun;
    private bool _trustsNextTime;

    /// <summary>The time of the newest reading, by its own stamp.</summary>
    public Instant Latest { get; private set; }

    public long Readings { get; private set; }

    /// <summary>The usual interval. It leans to the long ones, so that the pauses between bursts are no silence.</summary>
    public double IntervalSeconds { get; private set; }

    /// <summary>How long a reading may stand for the temperature when no next one has come yet.</summary>
    public readonly double FreshSeconds => Math.Max(ShortestGapSeconds, 1.5 * IntervalSeconds);

    public readonly double GapAfterSeconds => Readings < 2 ? FirstGapSeconds : Math.Max(ShortestGapSeconds, MissedReadings * IntervalSeconds);

    /// <summary>After a restart the clock may be anywhere.</summary>
    public void TrustNextTime() => _trustsNextTime = true;

    /// <summary>Returns false for a late reading: one stamped before the newest. Three in a row, in order, reset the clock.</summary>
    /// <param name="fixedGapSeconds">A configured interval that is still no gap.</param>
    public bool TryPlace(Instant time, double value, double fixedGapSeconds, out Sample sample)
    {
        sample = new(time, value, 0, 0);
        if (Readings > 0 && time < Latest && !_trustsNextTime)
        {
            (_lateRun, _lastLate) = (time >= _lastLate ? _lateRun + 1 : 1, time);
            if (_lateRun < LateRunThatIsAClockStep)
                return false;
        }

        if (Readings > 0 && time > Latest)
        {
            var seconds = time.SecondsSince(Latest);
            var isUnusual = seconds > GapAfterSeconds;
            sample = isUnusual && seconds > fixedGapSeconds ? new(time, value, 0, seconds) : new(time, value, seconds, 0);
            Learn(seconds, isUnusual);
        }

        (Latest, Readings, _lateRun, _trustsNextTime) = (time, Readings + 1, 0, false);
        return true;
    }

    private void Learn(double seconds, bool isUnusual)
    {
        if (IntervalSeconds == 0)
            IntervalSeconds = Math.Min(seconds, FirstGapSeconds);
        else if (!isUnusual)
            IntervalSeconds += (seconds - IntervalSeconds) * (seconds > IntervalSeconds || Readings < 8 ? 1.0 / 2 : seconds / (16 * IntervalSeconds));
        else if (_previousGapSeconds > 0)
            IntervalSeconds = Math.Min(seconds, _previousGapSeconds);

        // One long pause is an outage; a second soon after it is the sensor's way.
        _previousGapSeconds = isUnusual ? seconds : Math.Max(0, _previousGapSeconds - (4 * seconds));
    }
}
