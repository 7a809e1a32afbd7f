namespace EdgeMonitor.Detection.Conveyor;

/// <summary>Something that asks an <see cref="Agenda"/> to be woken.</summary>
internal abstract class Sleeper
{
    public double WakeTime { get; set; } = double.PositiveInfinity;

    public int AgendaPlace { get; set; } = -1;

    /// <summary>Does what is due. It may be woken early, and must ask again for a time after <paramref name="now"/>.</summary>
    public abstract void Wake(double now);
}

/// <summary>A heap with one place for each sleeper, so that the cost of a signal hardly grows with their number.</summary>
internal sealed class Agenda
{
    private readonly List<Sleeper> _heap = [];

    public double Next => _heap.Count == 0 ? double.PositiveInfinity : _heap[0].WakeTime;

    /// <summary>Wakes the sleeper at this time at the latest.</summary>
    public void WakeBy(Sleeper sleeper, double time)
    {
        if (!(time < sleeper.WakeTime))
            return;
        if (sleeper.AgendaPlace < 0)
        {
            sleeper.AgendaPlace = _heap.Count;
            _heap.Add(sleeper);
        }

        sleeper.WakeTime = time;
        while (sleeper.AgendaPlace > 0 && _heap[(sleeper.AgendaPlace - 1) / 2] is var parent && parent.WakeTime > time)
            Swap(sleeper, parent);
    }

    /// <summary>Takes the earliest sleeper off the agenda.</summary>
    public Sleeper TakeNext()
    {
        var (sleeper, sinking) = (_heap[0], _heap[^1]);
        Swap(sleeper, sinking);
        _heap.RemoveAt(_heap.Count - 1);
        (sleeper.WakeTime, sleeper.AgendaPlace) = (double.PositiveInfinity, -1);
        for (var child = 1; child < _heap.Count; child = (2 * child) + 1)
        {
            if (child + 1 < _heap.Count && _heap[child + 1].WakeTime < _heap[child].WakeTime)
                child++;
            if (_heap[child].WakeTime >= sinking.WakeTime)
                break;
            Swap(sinking, _heap[child]);
        }

        return sleeper;
    }

    private void Swap(Sleeper a, Sleeper b)
    {
        (a.AgendaPlace, b.AgendaPlace) = (b.AgendaPlace, a.AgendaPlace);
        (_heap[a.AgendaPlace], _heap[b.AgendaPlace]) = (a, b);
    }
}
