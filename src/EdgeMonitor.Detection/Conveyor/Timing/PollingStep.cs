namespace EdgeMonitor.Detection.Conveyor.Timing;

/// <summary>
/// Finds the interval at which a plant's inputs are polled: their edges then come together, or at least that far apart.
/// </summary>
internal sealed class PollingStep
{
    private const int EdgesPerEstimate = 128;

    // The answers to one poll arrive within this.
    private const double TogetherSeconds = 0.01;

    // Edges that are not polled soon come closer than the first. No poll that is slower than the second sees items.
    private const double ShortestSeconds = 0.04;
    private const double LongestSeconds = 1;

    private double _latestEdge;
    private double _leastGap = double.PositiveInfinity;
    private int _edges;
    private int _together;

    /// <summary>0 for inputs that are not polled.</summary>
    public double Seconds { get; private set; }

    public void Observe(double time)
    {
        var gap = time - _latestEdge;
        _latestEdge = time;
        if (gap > TogetherSeconds)
            _leastGap = Math.Min(_leastGap, gap);
        else
            _together++;
        if (++_edges < EdgesPerEstimate)
            return;

        Seconds = 0;
        if (_together > 0 && _leastGap is >= ShortestSeconds and <= LongestSeconds)
            Seconds = _leastGap;
        _leastGap = double.PositiveInfinity;
        _edges = 0;
        _together = 0;
    }
}
