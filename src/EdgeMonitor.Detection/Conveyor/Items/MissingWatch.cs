using EdgeMonitor.Detection.Conveyor.Blockages;
using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Conveyor.Timing;

namespace EdgeMonitor.Detection.Conveyor.Items;

/// <summary>
/// Watches the items that have left a location, and blames a route, or several, when too many go missing.
/// </summary>
/// <param name="unbound">The items that did not say where they were bound.</param>
internal sealed class MissingWatch(Location location, Departures unbound, OpenBlockages blockages, StopWatch stops)
    : ScheduledPart
{
    // One missing item may have been lifted off, however seldom that happens.
    private const int LeastMissing = 2;

    private const double MostShareOfASideLoop = 0.5;

    private long _judgedUpTo;
    private bool _hasNewEvidence;

    /// <summary>Nobody knows which route an item took, so it is overdue when it is late for the longest.</summary>
    public double OverdueSeconds
    {
        get
        {
            var seconds = 0.0;
            foreach (var route in Routes)
            {
                if (route.Segment.IsInUse)
                    seconds = Math.Max(seconds, route.OverdueSeconds);
            }

            return seconds;
        }
    }

    private List<Route> Routes => location.Routes;

    public override void Wake(double now)
    {
        var overdueSeconds = OverdueSeconds;
        while (overdueSeconds > 0 && unbound.TakeOverdue(overdueSeconds, this) is { } item)
        {
            _judgedUpTo = item.Number;
            _hasNewEvidence = true;
            foreach (var route in Routes)
                route.CountMissing(item);
            CountLoss(isExplained: location.IsHeldUp);
        }

        foreach (var route in Routes)
        {
            if (route.Departures.UnderWay > 0 || route.Bound.Count > 0)
                WatchBound(route);
            if (route.Segment.IsHeldUp)
                route.ReviewHoldup(this);
        }

        if (_hasNewEvidence)
            WatchUnbound();
    }

    public void ReportCrawl(Route route) => Report([Stall.OfCrawl(route.Segment)], route);

    /// <summary>The items that a stop of the whole plant would hold here.</summary>
    public UnderWay? ItemsUnderWay(double latestMove)
    {
        if (
            location.IsHeldUp
            || !location.Drive.IsRunning
            || Routes.Find(static route => route.Segment.IsInUse) is not { } way
        )
        {
            return null;
        }
        if (Routes.Exists(static route => route.Segment.IsInUse && route.MayQueue))
            return null;

        // A sorter's loop stands when its trunk is jammed, so it is no second witness.
        if (way.To.KnownRouteTo(location.Name) is { Segment.IsLearned: true, Share: < MostShareOfASideLoop })
            return null;
        var overdueSeconds = OverdueSeconds;
        var items = location.CountSince(location.Drive.At(latestMove) - overdueSeconds);
        if (items == 0)
            return null;
        return new(way.Segment, items, -items * Math.Log(way.LossChanceBefore), location.LatestEntry + overdueSeconds);
    }

    private void CountLoss(bool isExplained)
    {
        if (isExplained)
            return;
        location.Losses.Add(isLost: true);
        location.Line.Figures.CountLoss();
    }

    private void WatchBound(Route route)
    {
        while (route.Departures.TakeOverdue(route.OverdueSeconds, this) is { } item)
        {
            route.CountMissing(item);
            CountLoss(isExplained: route.Segment.IsHeldUp);
        }

        if (route.Bound.Count < LeastMissing || route.Segment.IsHeldUp)
            return;
        var evidence = RouteEvidence.OfBound(route);
        var waitedUntil = route.Bound.Since + route.OverdueSeconds + RouteEvidence.PatienceSeconds;
        var isSure =
            evidence >= RouteEvidence.Sure
            || (evidence >= RouteEvidence.SureOnAQuietRoute && location.Drive.HasCome(waitedUntil, this));
        if (isSure && !MayBeAStop(route, route.Bound.Since))
            Blame([route], route.Bound.Count);
    }

    private void WatchUnbound()
    {
        Route? likeliest = null;
        var best = RouteEvidence.Sure;
        foreach (var route in Routes)
        {
            if (!route.Segment.IsInUse || route.Unbound.Count < LeastMissing || route.Segment.IsHeldUp)
                continue;
            var evidence = RouteEvidence.OfUnbound(route, _judgedUpTo, Routes);
            if (evidence < best)
                continue;
            likeliest = route;
            best = evidence;
        }

        if (likeliest is not null && MayBeAStop(likeliest, likeliest.Unbound.Since))
            return;
        _hasNewEvidence = false;
        if (likeliest is not null)
            Blame(RouteEvidence.Suspects(likeliest, _judgedUpTo, Routes), likeliest.Unbound.Count);
    }

    private bool MayBeAStop(Route route, double since) =>
        stops.MayExplain(route.Segment, since + route.Segment.Baseline.MedianSeconds, this);

    private void Blame(List<Route> routes, int missing)
    {
        location.Losses.Retract(missing);
        Report([.. routes.Select(route => route.Stall())], routes[0]);
    }

    private void Report(List<Stall> stalls, Route first)
    {
        if (!first.MayQueue)
        {
            blockages.BlockTogether(stalls);
            return;
        }

        foreach (var stall in stalls)
            blockages.Queue(stall);
    }
}
