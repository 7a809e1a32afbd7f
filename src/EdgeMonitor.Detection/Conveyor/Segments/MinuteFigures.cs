namespace EdgeMonitor.Detection.Conveyor.Segments;

/// <summary>A conveyor's figures since they were last asked for, which groups take as signals.</summary>
internal sealed class MinuteFigures
{
    private long _passages;
    private long _losses;
    private double _seconds;
    private double _readRate = double.NaN;
    private double _transitSeconds = double.NaN;

    public static string[] NamesFor(string line) => [$"{line}.throughput", $"{line}.read_rate", $"{line}.transit_s"];

    public void CountPassage(double seconds)
    {
        _passages++;
        _seconds += seconds;
    }

    public void CountLoss() => _losses++;

    /// <summary>
    /// In the order of <see cref="NamesFor"/>. With no items, the read rate and the transit time stay as they were.
    /// </summary>
    public double[] Close(int segments)
    {
        var throughput = (double)_passages / Math.Max(1, segments);
        if (_passages + _losses > 0)
            _readRate = (double)_passages / (_passages + _losses);
        if (_passages > 0)
            _transitSeconds = _seconds / _passages;
        _passages = 0;
        _losses = 0;
        _seconds = 0;
        return [throughput, _readRate, _transitSeconds];
    }
}
