namespace EdgeMonitor.Detection.Conveyor.Eyes;

/// <summary>
/// With a provisional transit, a gap in the traffic shows late: first as strays, and then as items that seem lost.
/// </summary>
internal struct GapInTransit
{
    private int _strays;

    /// <summary>The true transit may be longer by the time for which the strays came.</summary>
    public double Seconds { get; private set; }

    public void AddStray(double headwaySeconds)
    {
        _strays++;
        Seconds += headwaySeconds;
    }

    /// <summary>Sets an item that seems lost against a stray. Returns false if none is left.</summary>
    public bool TryExplainLoss()
    {
        if (_strays == 0)
            return false;
        Seconds -= Seconds / _strays;
        _strays--;
        return true;
    }
}
