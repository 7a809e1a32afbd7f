using EdgeMonitor.Core.Signals;
using EdgeMonitor.Detection.Conveyor.Blockages;
using EdgeMonitor.Detection.Conveyor.Plants;
using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Conveyor.Settings;
using EdgeMonitor.Detection.Conveyor.Timing;
using EdgeMonitor.Detection.Events;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.Conveyor.Items;

/// <summary>
/// A conveyor whose items are identified. Its segments are whichever pairs of locations the items pass in turn.
/// </summary>
internal sealed class ItemPlant : Plant
{
    /// <summary>Beyond this, the location with the most items forgets its oldest.</summary>
    public const int MaxItems = 100_000;

    private readonly OrderedDictionary<string, Location> _locations = [];
    private readonly Dictionary<string, LinkedListNode<Item>> _items = [];
    private readonly Stack<LinkedListNode<Item>> _spare = [];
    private readonly ItemSurroundings _surroundings;
    private readonly CapacityNotes _capacity;
    private readonly RollCall _rollCall;
    private Location? _fullest;

    public ItemPlant(LineOptions options, EventSink sink, Scheduler engineScheduler)
        : base([options], sink, engineScheduler)
    {
        _surroundings = new(Lines[0], Clock, Sight, Blockages, Stops, Forget);
        _capacity = new(Lines[0], Clock);
        _rollCall = new(options, LocationNamed);
    }

    private LineOptions Options => Lines[0].Options;

    /// <summary>Returns false if there is no room for another location.</summary>
    public bool Observe(in Signal signal, string item)
    {
        if (LocationNamed(signal.Subject) is not { } location)
            return false;
        CatchUp(signal);
        location.Reader.Read();
        var known = _items.GetValueOrDefault(item);
        var isMove = known?.Value.From.Location.IsReread(known, location) != true;
        if (isMove && (known is not null || !Sight.IsBlind))
            Move(item, location, signal.Destination);
        Sleep();
        return true;
    }

    public override void Start()
    {
        base.Start();
        foreach (var location in _locations.Values)
            location.Survey();
    }

    public override bool Adopt(Alarm alarm)
    {
        var isLocation = Options.Locations.Contains(alarm.Subject) || _locations.ContainsKey(alarm.Subject);
        if (alarm.Kind != SensorKind || !isLocation || LocationNamed(alarm.Subject) is not { } location)
            return base.Adopt(alarm);
        location.Reader.Adopt(alarm);
        return true;
    }

    public override void Persist(Line line, StateArchive state)
    {
        line.Persist(state, Joins);
        if (state.IsRestoring)
        {
            _locations.Clear();
            foreach (var segment in Segments)
                LocationNamed(segment.To);
            foreach (var segment in Segments)
                LocationNamed(segment.From)?.RouteTo(_locations[segment.To]);
        }

        state.Each(4, state.Count(4, _locations.Count, LineOptions.MaxSegments), PersistLocation);

        void PersistLocation(StateArchive entry, int index)
        {
            var name = entry.Value(1, _locations.Keys.ElementAtOrDefault(index) ?? "");
            entry.Part(2, _locations.GetValueOrDefault(name));
        }
    }

    protected override void WithdrawSuppressed(Reprieve reprieve)
    {
        base.WithdrawSuppressed(reprieve);
        foreach (var location in _locations.Values)
            location.Reader.WithdrawSuppressed(reprieve);
    }

    // The items of a holdup are its evidence, and without them it would seem to have cleared.
    protected override void LoseTrack()
    {
        foreach (var location in _locations.Values.Where(location => !location.IsHeldUp))
            location.ForgetAll();
    }

    protected override void Reconsider()
    {
        foreach (var location in _locations.Values)
        {
            if (location.IsHeldUp)
                Clock.WakeSoon(location.Watch);
        }
    }

    protected override void Survey(List<UnderWay> underWay)
    {
        foreach (var location in _locations.Values)
        {
            if (location.Watch.ItemsUnderWay(Stops.LatestMove) is { } items)
                underWay.Add(items);
        }
    }

    private bool Joins(string from, string to)
    {
        var isListed = Options.Locations.Contains(from) && Options.Locations.Contains(to);
        return (isListed || Options.TakesAnyLocation) && !Options.Exits.Contains(from);
    }

    private void Move(string item, Location location, string? destination)
    {
        // Either may give up the items on their way, this one among them.
        CountMove(location.Name);
        if (_items.GetValueOrDefault(item)?.Value.From.Location.Drive is { IsRunning: false } stopped)
            CountMoveAgainst(stopped);

        var isNewcomer = !_items.TryGetValue(item, out var node);
        node ??= Admit(item);
        if (!isNewcomer && !node.Value.From.Location.Leave(node, location))
            _capacity.Count(Bound.Segments, location.Name);

        // An item keeps its destination until it gets there, or its journey ends.
        if (destination is not null || location.IsExit || node.Value.Destination == location.Name)
            node.ValueRef.Destination = destination;
        location.Enter(node, isNewcomer);
        _rollCall.Count(location, destination);
        if (_fullest is null || location.Count > _fullest.Count)
            _fullest = location;
    }

    private Location? LocationNamed(string name)
    {
        if (!_locations.TryGetValue(name, out var location) && _locations.Count < LineOptions.MaxSegments)
            _locations[name] = location = new(name, Contacts.DriveOf(Options.RunningInputAfter(name)), _surroundings);
        return location;
    }

    private LinkedListNode<Item> Admit(string item)
    {
        if (_items.Count >= MaxItems)
            MakeRoom();
        if (!_spare.TryPop(out var node))
            node = new(default);
        node.Value = new() { Id = item };
        return _items[item] = node;
    }

    private void MakeRoom()
    {
        if (_fullest is not { Count: > 0 })
            _fullest = _locations.Values.MaxBy(location => location.Count)!;

        // Items at the end of the line have left, so forgetting them early loses nothing.
        if (_fullest.IsWatched)
            _capacity.Count(Bound.Items, _fullest.Name);
        _fullest.ForgetOldest();
    }

    private void Forget(LinkedListNode<Item> node)
    {
        _items.Remove(node.Value.Id);
        _spare.Push(node);
    }
}
