namespace EdgeMonitor.Detection.Conveyor.Items;

/// <summary>
/// The items of one list of departures that have gone missing since the last of them came by a route.
/// </summary>
internal struct MissingItems
{
    private double _latestSince;

    public int Count { get; private set; }

    /// <summary>When the first of them set out.</summary>
    public double Since { get; private set; }

    /// <summary>The number of the latest departure that is known not to be held on the route.</summary>
    public long ClearUpTo { get; private set; }

    /// <param name="windowSeconds">Items that set out further apart are not of one blockage.</param>
    public void Add(in Item item, double? windowSeconds)
    {
        if (item.Number <= ClearUpTo)
            return;
        if (Count > 0 && item.Since - _latestSince > windowSeconds)
            Restart(item.Number - 1);
        if (Count++ == 0)
            Since = item.Since;
        _latestSince = item.Since;
    }

    /// <summary>An overdue item has turned up, or been forgotten.</summary>
    public void Remove(in Item item)
    {
        if (Count > 0 && item.Number > ClearUpTo && item.Since >= Since)
            Count--;
    }

    public void Restart(long clearUpTo)
    {
        ClearUpTo = Math.Max(ClearUpTo, clearUpTo);
        Count = 0;
    }
}
