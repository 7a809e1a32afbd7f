using EdgeMonitor.Detection.Conveyor.Blockages;
using EdgeMonitor.Detection.Conveyor.Timing;

namespace EdgeMonitor.Detection.Conveyor.Items;

/// <summary>An identified item, among those that left the location where it was last read.</summary>
/// <param name="Number">Its place in the order of its departures.</param>
internal record struct Item(
    string Id,
    string? Destination,
    Departures From,
    long Number,
    double Since,
    double LatestRead,
    bool IsOverdue
);

/// <summary>
/// Items that have left a location and not been read since, oldest first. The plant bounds their number.
/// </summary>
/// <param name="route">The way that they are bound; null if nobody knows which they took.</param>
internal sealed class Departures(Location location, Route? route)
{
    private readonly LinkedList<Item> _items = [];
    private LinkedListNode<Item>? _nextDue;
    private long _entered;

    public Location Location => location;

    public Route? Route => route;

    public LinkedListNode<Item>? Oldest => _items.First;

    public double LatestEntry => _items.Last?.Value.Since ?? double.NegativeInfinity;

    /// <summary>The items that are not overdue yet.</summary>
    public int UnderWay { get; private set; }

    public void Add(LinkedListNode<Item> node, double now)
    {
        node.Value = node.Value with
        {
            From = this,
            Number = ++_entered,
            Since = now,
            LatestRead = now,
            IsOverdue = false,
        };
        _items.AddLast(node);
        _nextDue ??= node;
        UnderWay++;
    }

    public void Remove(LinkedListNode<Item> node)
    {
        if (_nextDue == node)
            _nextDue = node.Next;
        if (!node.Value.IsOverdue)
            UnderWay--;
        _items.Remove(node);
    }

    /// <summary>The items that set out after a time.</summary>
    public int CountSince(double time)
    {
        var count = 0;
        for (var node = _items.Last; node is not null && node.Value.Since > time; node = node.Previous)
            count++;
        return count;
    }

    /// <summary>
    /// The next item to have been away for too long. If there is none yet, the part is woken when there is.
    /// </summary>
    public Item? TakeOverdue(double overdueSeconds, ScheduledPart part)
    {
        if (_nextDue is not { } due || !location.Drive.HasCome(due.Value.Since + overdueSeconds, part))
            return null;
        due.ValueRef.IsOverdue = true;
        _nextDue = due.Next;
        UnderWay--;
        return due.Value;
    }
}
