using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Records.Storage;

/// <summary>Something to publish.</summary>
internal abstract record Parcel(string Kind, string Subject, byte[] Payload);

/// <param name="IsRetry">It was set aside earlier, and is no longer in the queue.</param>
internal sealed record EventParcel(StoredEvent Event, bool IsRetry = false) : Parcel(Event.Kind, Event.Subject, Event.Payload);

/// <summary>The present state of an alarm, for its retained topic; the payload is empty once it has ended.</summary>
internal sealed record AlarmParcel(string Kind, string Subject, byte[] Payload) : Parcel(Kind, Subject, Payload);

/// <summary>Decides what is sent next: changed alarms first, so that a backlog never hides them, and then events in order. For one sender.</summary>
internal sealed class Outbox : IDisposable
{
    // Beyond this many changes while offline, an ended alarm's topic is emptied when its cleared event is sent.
    private const int MaxChangedAlarms = 10_000;

    private readonly Journal _journal;
    private readonly Action _wake;
    private readonly HashSet<(string Kind, string Subject)> _changedAlarms = [];
    private readonly Queue<StoredEvent> _retries = [];
    private long _sentThrough, _untrackedThrough;

    /// <param name="wake">Called, on any thread, when there is more to send.</param>
    public Outbox(Journal journal, Action wake)
    {
        (_journal, _wake) = (journal, wake);
        journal.Committed += OnCommitted;
        _untrackedThrough = journal.LastSequence;
    }

    /// <summary>Starts again from the first unacknowledged event.</summary>
    public void Rewind(IEnumerable<Parcel> unacknowledged)
    {
        _sentThrough = _journal.Delivered;
        MarkChanged(unacknowledged.OfType<AlarmParcel>().Select(parcel => (parcel.Kind, parcel.Subject)));
    }

    /// <summary>For a new connection, since the broker may have lost what it retained.</summary>
    public void ResendActiveAlarms() =>
        MarkChanged([.. _journal.Alarms.Select(alarm => alarm.Record).Where(record => record.IsActive).Select(record => (record.Kind, record.Subject))]);

    public void RetrySetAside()
    {
        _retries.Clear();
        foreach (var stored in _journal.SetAsideEvents)
            _retries.Enqueue(stored);
    }

    /// <summary>About <paramref name="most"/> parcels, to be sent in this order.</summary>
    public List<Parcel> Take(int most)
    {
        // Events are read first, so that every alarm that they changed is already marked and goes ahead of them.
        var events = _journal.EventsAfter(_sentThrough, most);
        List<(string Kind, string Subject)> changed;
        lock (_changedAlarms)
        {
            changed = [.. _changedAlarms.Take(most)];
            _changedAlarms.ExceptWith(changed);
        }

        List<Parcel> parcels = [.. changed.Select(key => Present(key.Kind, key.Subject))];
        foreach (var stored in events.Take(most - parcels.Count))
        {
            if (stored.Phase == Phase.Cleared && stored.Sequence <= Volatile.Read(ref _untrackedThrough))
                parcels.Add(Present(stored.Kind, stored.Subject));
            parcels.Add(new EventParcel(stored));
            _sentThrough = stored.Sequence;
        }

        if (parcels.Count == 0 && _retries.TryDequeue(out var retry))
            parcels.Add(new EventParcel(retry, IsRetry: true));
        return parcels;
    }

    /// <summary>To be called in the order of sending.</summary>
    public void Acknowledge(Parcel parcel)
    {
        if (parcel is EventParcel { IsRetry: true } retried)
            _journal.TakeBack(retried.Event);
        else if (parcel is EventParcel sent)
            _journal.MarkDelivered(sent.Event.Sequence);
    }

    /// <summary>Lets the queue move past a parcel that the broker will not take; false if there is no room to keep it.</summary>
    public bool TrySetAside(Parcel parcel) => parcel is not EventParcel { IsRetry: false } refused || _journal.TrySetAside(refused.Event);

    public void Dispose() => _journal.Committed -= OnCommitted;

    private AlarmParcel Present(string kind, string subject) => new(kind, subject, _journal.Alarm(kind, subject) is { Record.IsActive: true } alarm ? alarm.Payload : []);

    private void MarkChanged(IEnumerable<(string, string)> alarms)
    {
        lock (_changedAlarms)
            _changedAlarms.UnionWith(alarms);
    }

    private void OnCommitted(IReadOnlyList<StoredAlarm> alarms)
    {
        lock (_changedAlarms)
        {
            foreach (var alarm in alarms.Select(stored => stored.Record))
            {
                if (_changedAlarms.Count >= MaxChangedAlarms && !alarm.IsActive)
                {
                    _changedAlarms.Remove((alarm.Kind, alarm.Subject));
                    Volatile.Write(ref _untrackedThrough, _journal.LastSequence);
                }
                else
                {
                    _changedAlarms.Add((alarm.Kind, alarm.Subject));
                }
            }
        }

        _wake();
    }
}
