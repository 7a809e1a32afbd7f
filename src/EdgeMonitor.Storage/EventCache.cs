using EdgeMonitor.Core.Events;

namespace EdgeMonitor.Storage;

/// <summary>
/// All the events that the store has with a sequence number past <paramref name="After"/>, up to
/// <paramref name="Through"/>.
/// </summary>
internal sealed record EventPage(long After, long Through, List<StoredEvent> Events);

/// <summary>Saved events that delivery is about to ask for, so that it never waits for the disk.</summary>
internal sealed class EventCache
{
    /// <summary>Past this the oldest page goes, to be read again if it is wanted.</summary>
    private const int MaxEvents = 1024;
    private const int SmallestRead = 256;

    private readonly List<EventPage> _pages = [];
    private readonly Dictionary<long, int> _wanted = [];
    private int _events;

    public bool Holds(long after) => PageAfter(after) is not null;

    /// <summary>
    /// Returns the events that follow without a break, and the sequence number up to which none is missing.
    /// </summary>
    public (List<StoredEvent> Events, long Reached) After(long sequence, int most)
    {
        List<StoredEvent> events = [];
        while (events.Count < most && PageAfter(sequence) is { } page)
        {
            var from = sequence;
            events.AddRange(page.Events.Where(stored => stored.Sequence > from).Take(most - events.Count));
            if (events.Count == most)
                return (events, events[^1].Sequence);
            sequence = page.Through;
        }

        return (events, sequence);
    }

    public void Want(long after, int most) => _wanted[after] = Math.Max(most, SmallestRead);

    public List<(long After, int Most)> TakeWanted()
    {
        List<(long, int)> wanted = [.. _wanted.Select(want => (want.Key, want.Value))];
        _wanted.Clear();
        return wanted;
    }

    public void Add(EventPage page)
    {
        if (page.Through <= page.After)
            return;
        _pages.Add(page);
        _events += page.Events.Count;
        while (_pages.Count > 1 && _events + _pages.Count > MaxEvents)
            RemoveAt(0);
    }

    public void ForgetThrough(long sequence)
    {
        while (_pages.FindIndex(page => page.Through <= sequence) is >= 0 and var index)
            RemoveAt(index);
    }

    public void Clear()
    {
        _pages.Clear();
        _events = 0;
    }

    private EventPage? PageAfter(long sequence) =>
        _pages.FindLast(page => page.After <= sequence && sequence < page.Through);

    private void RemoveAt(int index)
    {
        _events -= _pages[index].Events.Count;
        _pages.RemoveAt(index);
    }
}
