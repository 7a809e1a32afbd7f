namespace EdgeMonitor.Detection.Conveyor.Items;

/// <summary>
/// Takes a first reader for dead when item after item is first seen at the next, where few used to be.
/// </summary>
internal sealed class NewcomerWatch(Location from, Location to)
{
    private const int NewcomersOfADeadReader = 100;

    // They must also be this share of the arrivals, and this many times their usual share.
    private const double LeastShare = 0.25;
    private const double TimesTheUsualShare = 5;

    private double _silentSince;
    private long _arrivalsBefore;
    private double _usualShare;
    private int _count;

    /// <summary>An item that no location has read turns up at the second location.</summary>
    public void Count(bool isRouteInUse)
    {
        if (_count == 0 || _silentSince != from.Reader.LatestRead)
        {
            _silentSince = from.Reader.LatestRead;
            _arrivalsBefore = to.Arrivals;
            _usualShare = to.NewcomerShare;
            _count = 0;
        }

        _count++;
        var arrivals = to.Arrivals + 1 - _arrivalsBefore;
        var least = Math.Max(LeastShare, TimesTheUsualShare * _usualShare) * arrivals;
        if (isRouteInUse && _count >= Math.Max(NewcomersOfADeadReader, least))
            from.Reader.ReportDead(_count, to.Name);
    }
}
