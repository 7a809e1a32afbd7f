namespace EdgeMonitor.Detection.Conveyor.Eyes;

/// <summary>The latest arrivals that were on time in a row, each for a later entry than the one before.</summary>
internal struct OnTimeRun
{
    // One arrival on time may be chance, and two are not. A queue that drives off is so dense that it takes three.
    private const int ToTrust = 2;
    private const int ToRecover = 3;

    private long _entry;
    private int _count;
    private double _since;

    public readonly bool IsTrusted => _count >= ToTrust;

    /// <param name="onTime">The entry for which the arrival is on time.</param>
    public void Add(long? onTime, double time)
    {
        if (onTime is not { } entry)
        {
            _count = 0;
            return;
        }

        if (_count == 0 || entry <= _entry)
        {
            _count = 0;
            _since = time;
        }

        _entry = entry;
        _count++;
    }

    /// <summary>Arrivals within one tolerance either way could all be on time for the same reason.</summary>
    public readonly bool ShowsFlow(double now, double toleranceSeconds) =>
        _count >= ToRecover && now - _since > 2 * toleranceSeconds;
}
