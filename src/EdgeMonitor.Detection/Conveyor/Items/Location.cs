using EdgeMonitor.Detection.Conveyor.Blockages;
using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Conveyor.Settings;
using EdgeMonitor.Detection.Conveyor.Timing;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.Conveyor.Items;

/// <summary>A place where items are read, and the items that have left it and not been read since.</summary>
internal sealed class Location : ScheduledPart, IPersistent
{
    // A reader reports a tag for as long as it is in range.
    private const double RereadSeconds = 2;

    // Items are remembered for at least this many times what makes them overdue, and those of a holdup for a day.
    private const double OverdueTimesRemembered = 4;
    private const double HeldUpMemorySeconds = 86_400;
    private const int DeparturesPerSurvey = 16;
    private const int NewcomerMemory = 512;
    private const double PriorLosses = 0.2;

    private readonly ItemSurroundings _around;
    private readonly Departures _unbound;
    private readonly List<Route> _routesIn = [];
    private long _departures;
    private bool _followsAnExit;

    public Location(string name, Drive drive, ItemSurroundings around)
    {
        _around = around;
        _unbound = new(this, route: null);
        Name = name;
        Drive = drive;
        IsExit = Line.Options.Exits.Contains(name);
        Reader = new(Line, name, around.Clock, around.Sight);
        Watch = new(this, _unbound, around.Blockages, around.Stops);
    }

    public string Name { get; }

    public Line Line => _around.Line;

    /// <summary>That of the belt which takes items away from here.</summary>
    public Drive Drive { get; }

    public bool IsExit { get; }

    public ReaderHealth Reader { get; }

    public MissingWatch Watch { get; }

    public List<Route> Routes { get; } = [];

    /// <summary>How often an item from here goes missing with no blockage.</summary>
    public LossRate Losses { get; } = new(PriorLosses);

    public int Count { get; private set; }

    public long Arrivals { get; private set; }

    /// <summary>The share of recent arrivals that no location had read before.</summary>
    public double NewcomerShare { get; private set; }

    public double LatestEntry { get; private set; } = double.NegativeInfinity;

    /// <summary>Items are expected somewhere after this location.</summary>
    public bool IsWatched => Routes.Exists(route => route.Segment.IsInUse);

    public bool IsHeldUp => Routes.Exists(route => route.Segment.IsHeldUp);

    /// <summary>It has read an item, now or before a restart.</summary>
    public bool WasEverHeard => Arrivals > 0 || Routes.Count + _routesIn.Count > 0;

    /// <summary>The route, made if need be; null if the line has no room for another.</summary>
    public Route? RouteTo(Location next)
    {
        if (KnownRouteTo(next.Name) is { } known)
            return known;
        if (Line.SegmentBetween(Name, next.Name) is not { } segment)
            return null;
        Route route = new(this, next, segment, _around.Blockages);
        Routes.Add(route);
        next._routesIn.Add(route);
        return route;
    }

    public Route? KnownRouteTo(string? next)
    {
        foreach (var route in Routes)
        {
            if (route.To.Name == next)
                return route;
        }

        return null;
    }

    public void Enter(LinkedListNode<Item> node, bool isNewcomer)
    {
        if (isNewcomer)
            _routesIn.ForEach(route => route.Newcomers.Count(route.Segment.IsInUse));
        Arrivals++;
        NewcomerShare += (Convert.ToInt32(isNewcomer) - NewcomerShare) / Math.Min(Arrivals, NewcomerMemory);
        LatestEntry = Drive.Now;
        Count++;
        DeparturesFor(node.Value.Destination).Add(node, Drive.Now);
        Watch.Wake(Drive.Now);
        Drive.HasCome(Drive.Now + Line.Options.ForgetAfterSeconds, this);
    }

    /// <summary>Whether a read of an item from here is no move: the same sighting, or one older than it.</summary>
    public bool IsReread(LinkedListNode<Item> node, Location next)
    {
        if (Drive.Now < node.Value.Since)
            return true;
        if (next != this || Drive.Now - node.Value.LatestRead > RereadGap())
            return false;
        node.ValueRef.LatestRead = Drive.Now;
        return true;
    }

    /// <summary>
    /// An item from here is read at the next location. Returns false if there is no room for its segment.
    /// </summary>
    public bool Leave(LinkedListNode<Item> node, Location next)
    {
        var item = node.Value;
        Remove(node);
        next._followsAnExit |= IsExit && next != this;
        if (IsExit)
            return true;
        if (RouteTo(next) is not { } taken)
            return false;
        Depart(item, taken);
        Watch.Wake(Drive.Now);
        return true;
    }

    public void ForgetOldest()
    {
        var oldest = Oldest()!;
        Remove(oldest);
        _around.Forget(oldest);
    }

    /// <summary>Gives up every item. Those that seemed to be missing were not watched, and count as no loss.</summary>
    public void ForgetAll()
    {
        var unbound = Routes.Where(route => route.Segment.IsInUse).Select(route => route.Unbound.Count);
        Losses.Retract(unbound.DefaultIfEmpty().Min() + Routes.Sum(route => route.Bound.Count));
        while (Count > 0)
            ForgetOldest();
    }

    /// <summary>The items still here that set out after a time.</summary>
    public int CountSince(double time)
    {
        var count = _unbound.CountSince(time);
        foreach (var route in Routes)
            count += route.Departures.CountSince(time);
        return count;
    }

    /// <summary>Works out which routes items are expected to take.</summary>
    public void Survey()
    {
        foreach (var route in Routes)
            route.Segment.IsInUse = route.IsRegular && MissedReads.SkippedBy(route) is null && !SkipsAnExit(route);
    }

    /// <summary>Forgets the items that have been away for too long.</summary>
    public override void Wake(double now)
    {
        var memory = Math.Max(Line.Options.ForgetAfterSeconds, OverdueTimesRemembered * Watch.OverdueSeconds);
        if (IsHeldUp)
            memory = Math.Max(memory, HeldUpMemorySeconds);
        while (Oldest() is { } oldest && Drive.HasCome(oldest.Value.Since + memory, this))
            ForgetOldest();
        if (IsHeldUp)
            Watch.Wake(now);
    }

    public void Persist(StateArchive state)
    {
        // Field 3 was a count of closed routes.
        state.Part(1, Losses);
        _departures = state.Value(2, _departures);
        _followsAnExit = state.Value(4, _followsAnExit);
        state.Each(5, state.Count(5, Routes.Count, LineOptions.MaxSegments), PersistRoute);

        void PersistRoute(StateArchive entry, int index)
        {
            var to = entry.Value(1, Routes.ElementAtOrDefault(index)?.To.Name ?? "");
            if (KnownRouteTo(to) is not { } route)
                return;
            route.Share = entry.Value(2, route.Share);
            if (entry.IsRestoring)
                route.NoteRates();
        }
    }

    // A destination beyond the next location does not tell which way the item goes from here.
    private Departures DeparturesFor(string? destination)
    {
        if (
            destination is not null
            && KnownRouteTo(destination) is { IsWatchable: true } route
            && !MissedReads.MayBe(route)
        )
        {
            return route.Departures;
        }
        return _unbound;
    }

    private LinkedListNode<Item>? Oldest()
    {
        var oldest = _unbound.Oldest;
        foreach (var route in Routes)
        {
            if (route.Departures.Oldest is { } other && !(oldest?.Value.Since <= other.Value.Since))
                oldest = other;
        }

        return oldest;
    }

    private double RereadGap()
    {
        var gap = RereadSeconds;
        foreach (var route in Routes)
        {
            if (route.Segment.IsInUse && route.To != this)
                gap = Math.Max(gap, route.Segment.Baseline.MedianSeconds / 2);
        }

        return gap;
    }

    private void Depart(in Item item, Route taken)
    {
        var seconds = Drive.Now - item.Since;
        var wasInUse = taken.Segment.IsInUse;
        if (!item.IsOverdue)
            Losses.Add(isLost: false);
        _departures++;
        foreach (var route in Routes)
            route.CountDeparture(route == taken, _departures);
        taken.Pass(item, seconds);
        if (!wasInUse || _departures % DeparturesPerSurvey == 0)
            Survey();

        // The items that went missing while the route was being learned tell how usual that is.
        if (!wasInUse && taken.Segment.IsInUse)
            Watch.Wake(Drive.Now);
        if (!taken.Segment.IsHeldUp)
            taken.NoteRates();
        if (taken.Segment is { IsInUse: true, IsHeldUp: false, Crawl.IsEvident: true })
            Watch.ReportCrawl(taken);
        if (MissedReads.ShowsDeadReader(taken, item.Since, seconds) is { } skipped)
        {
            skipped.Recover(new(ReprieveKind.ReaderFailed, skipped.To.Name));
            Survey();
        }
    }

    // The way back from an exit is no route, and neither is one that a missed read at the exit makes of it.
    private bool SkipsAnExit(Route direct)
    {
        if (!direct.To._followsAnExit)
            return false;
        return direct.Share < Routes.Where(route => route.To.IsExit).Sum(route => route.Share) / 2;
    }

    private void Remove(LinkedListNode<Item> node)
    {
        node.Value.From.Remove(node);
        Count--;
        if (!node.Value.IsOverdue)
            return;
        foreach (var route in Routes)
            route.Discount(node.Value);
    }
}

/// <summary>What a location needs of its plant.</summary>
/// <param name="Forget">Takes back an item that is followed no further.</param>
internal sealed record ItemSurroundings(
    Line Line,
    PlantClock Clock,
    Sight Sight,
    OpenBlockages Blockages,
    StopWatch Stops,
    Action<LinkedListNode<Item>> Forget
);
