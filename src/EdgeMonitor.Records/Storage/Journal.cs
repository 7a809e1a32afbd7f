using EdgeMonitor.Detection;
using EdgeMonitor.Detection.Handling;

namespace EdgeMonitor.Records.Storage;

internal sealed record JournalHealth(string? Problem, long Bytes, long MaxBytes, long Waiting, Instant? OldestWaiting, long RoomEvents, int SetAside, int ActiveAlarms, Losses Losses, IReadOnlyList<(string Name, string Head)> Chains);

/// <summary>
/// Everything that the service keeps, for use from any thread. While the disk refuses writes, events and alarms wait in
/// memory and are delivered from there; they are written once it takes them again.
/// </summary>
internal sealed class Journal : IDisposable
{
    /// <summary>Past this, events in memory give way in the same order as those on disk.</summary>
    public const int MaxUnsavedEvents = 10_000;

    /// <summary>Past this, a refused event stays at the head of the queue.</summary>
    public const int MaxSetAside = 1000;

    private const int TypicalEventBytes = 800;
    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(5), ExpiryInterval = TimeSpan.FromSeconds(30);

    private readonly Lock _lock = new();
    private readonly GuardedStore _disk;
    private readonly List<StoredEvent> _unsavedEvents = [];
    private readonly Dictionary<(string Kind, string Subject), StoredAlarm> _alarms;
    private readonly List<StoredEvent> _setAside;
    private long _delivered, _savedDelivered, _waiting;
    private Losses _losses, _savedLosses;
    private ClockMark _clock;
    private bool _areAlarmsUnsaved;
    private string? _stateProblem;
    private Instant _retryAt = new(long.MinValue), _expireAt = new(long.MinValue);

    public Journal(string folder, StoreOptions options)
    {
        (_disk, Options) = (new(folder), options);
        (_delivered, LastSequence, _waiting, _losses, LastClock, _setAside, var alarms) = _disk.Read(
            store => (store.Delivered, store.LastSequence, store.CountAfter(store.Delivered), store.Losses, store.Clock, store.SetAside(), store.Alarms()),
            (0, 0, 0, default, null, [], []));
        _alarms = alarms.ToDictionary(alarm => (alarm.Record.Kind, alarm.Record.Subject));
        (_savedDelivered, _savedLosses) = (_delivered, _losses);
    }

    /// <summary>Raised after each commit, under the journal's lock, with the alarms that it changed.</summary>
    public event Action<IReadOnlyList<StoredAlarm>>? Committed;

    public StoreOptions Options { get; set; }

    /// <summary>Where the previous run's clocks stood.</summary>
    public ClockMark? LastClock { get; }

    public long LastSequence { get; private set; }

    public long Delivered => Locked(() => _delivered);

    public string? Problem => Locked(() => _disk.Problem ?? _stateProblem);

    public Losses Losses => Locked(() => _losses);

    public IReadOnlyList<StoredAlarm> Alarms => Locked(() => _alarms.Values.ToList());

    public IReadOnlyList<StoredEvent> SetAsideEvents => Locked(_setAside.ToList);

    public JournalHealth Health => Locked<JournalHealth>(() => new(
        Problem,
        _disk.Read(store => new Retention(store).UsedBytes, 0),
        Options.MaxBytes,
        _waiting,
        EventsAfter(_delivered, 1).FirstOrDefault()?.At,
        Math.Max(0, _disk.Problem is null ? (Retention.Budget(Options) / TypicalEventBytes) - _waiting : MaxUnsavedEvents - _unsavedEvents.Count(stored => stored.Sequence > _delivered)),
        _setAside.Count,
        _alarms.Values.Count(alarm => alarm.Record.IsActive),
        _losses,
        _disk.Read<List<(string, string)>>(store => [.. HashChain.Names.Select(name => (name, Convert.ToHexStringLower(store.Chain(name).Head)))], [])));

    /// <summary>The next report of damage, if there is one.</summary>
    public string? TakeNotice() => Locked(() =>
    {
        var notice = _disk.TakeNotice();

        // The salvage may have lost alarms that are still known here, and events that were counted as waiting.
        if (notice is not null)
            (_areAlarmsUnsaved, _waiting) = (true, _disk.Read(store => store.CountAfter(_delivered), 0) + _unsavedEvents.Count(stored => stored.Sequence > _delivered));
        return notice;
    });

    public StoredAlarm? Alarm(string kind, string subject) => Locked(() => _alarms.GetValueOrDefault((kind, subject)));

    public List<KeyValuePair<string, byte[]>> LoadState() => Locked(() => _disk.Read<List<KeyValuePair<string, byte[]>>>(store => [.. store.State()], []));

    /// <summary>Writes events with the alarms that they changed in one synced transaction, and only then offers them for delivery.</summary>
    public void Commit(IReadOnlyList<StoredEvent> events, IReadOnlyList<StoredAlarm> alarms, ClockMark now)
    {
        lock (_lock)
        {
            _unsavedEvents.AddRange(events);
            (_clock, _waiting, LastSequence) = (now, _waiting + events.Count, events[^1].Sequence);
            foreach (var alarm in alarms)
            {
                var key = (alarm.Record.Kind, alarm.Record.Subject);
                _alarms[key] = alarm;
                if (alarm.Record.State == AlarmState.Normal)
                    _alarms.Remove(key);
            }

            SaveEvents(alarms);
            if (_unsavedEvents.Count > MaxUnsavedEvents)
                ShedUnsaved();
            Committed?.Invoke(alarms);
        }
    }

    public void AddReadings(ReadingBlock block, ClockMark now) => Locked(() =>
    {
        _clock = now;
        if (!Write(store => store.Append(block)))
            Count(new(Readings: block.Count));
        return true;
    });

    /// <summary>Returns false if the disk did not take it.</summary>
    public bool SaveState(IEnumerable<KeyValuePair<string, byte[]>> parts, bool isComplete, ClockMark now) => Locked(() =>
    {
        _clock = now;
        var isSaved = Write(store => store.PutState(parts, isComplete));

        // The state is the largest write, so it can go on failing while events still fit.
        _stateProblem = !isSaved ? _disk.Problem : isComplete ? null : _stateProblem;
        return isSaved;
    });

    /// <summary>Writes what is waiting to be written, and removes what is too old. To be called about once a second.</summary>
    public void Maintain(ClockMark now)
    {
        lock (_lock)
        {
            _clock = now;
            if (_unsavedEvents.Count > 0 || _delivered != _savedDelivered || _losses != _savedLosses || _disk.Problem is not null)
                SaveEvents();
            if (now.At < _expireAt || _disk.Problem is not null)
                return;
            _expireAt = now.At + ExpiryInterval;
            _disk.TryWrite(_ =>
            {
                _disk.Retention!.Expire(now.At - Options.Keep, _delivered);
                KeepUnderCap();
                _disk.Retention.ShrinkTo(Retention.Budget(Options));
            });
        }
    }

    public List<StoredEvent> EventsAfter(long sequence, int most) => Locked(() =>
    {
        var events = sequence < LastSequence ? _disk.Read(store => store.EventsAfter(sequence, most), []) : [];
        events.AddRange(_unsavedEvents.Where(stored => stored.Sequence > sequence).Take(most - events.Count));
        return events;
    });

    /// <summary>The mark reaches the disk within a second or so; a crash before then means a redelivery and no loss.</summary>
    public void MarkDelivered(long sequence)
    {
        lock (_lock)
            (_delivered, _waiting) = (sequence, sequence == LastSequence ? 0 : Math.Max(0, _waiting - 1));
    }

    /// <summary>Takes the event at the head of the queue out of it, to be tried again later.</summary>
    public bool TrySetAside(StoredEvent stored) => Locked(() =>
    {
        if (_setAside.Count == MaxSetAside)
            return false;
        Write(store => store.SetAside(stored));
        _setAside.RemoveAll(other => other.Sequence == stored.Sequence);
        _setAside.Add(stored);
        MarkDelivered(stored.Sequence);
        return true;
    });

    public void TakeBack(StoredEvent stored) => Locked(() => _setAside.Remove(stored) && Write(store => store.TakeBack(stored)));

    public void Dispose()
    {
        lock (_lock)
        {
            _retryAt = _clock.At;
            if (_clock != default)
                SaveEvents();
            _disk.Dispose();
        }
    }

    private T Locked<T>(Func<T> work)
    {
        lock (_lock)
            return work();
    }

    private void SaveEvents(params IReadOnlyList<StoredAlarm> changed)
    {
        var losses = _losses;
        var isSaved = Write(store =>
        {
            store.Append(_unsavedEvents);
            if (_areAlarmsUnsaved)
                store.RemoveAlarms();
            foreach (var alarm in _areAlarmsUnsaved ? _alarms.Values : changed.AsEnumerable())
                store.Put(alarm);
            store.Delivered = _delivered;
            if (losses != _savedLosses)
                store.Losses = losses;
        });
        _areAlarmsUnsaved = !isSaved;
        if (!isSaved)
            return;
        _unsavedEvents.Clear();
        (_savedDelivered, _savedLosses) = (_delivered, losses);
    }

    private bool Write(Action<Store> write)
    {
        if (_clock.At < _retryAt)
            return false;
        if (Transact(write) || (TryMakeRoomOnDisk() && Transact(write)))
        {
            _disk.TryWrite(_ => KeepUnderCap());
            return true;
        }

        _retryAt = _clock.At + RetryPause;
        return false;
    }

    private bool Transact(Action<Store> write) => _disk.TryWrite(store => store.Database.Atomically(() =>
    {
        write(store);
        store.SetClock(_clock);
    }));

    /// <summary>When something else has filled the disk, old readings make room for what is new.</summary>
    private bool TryMakeRoomOnDisk() => _disk.Retention is { } retention && _disk.Read(_ => retention.FreeBytes < StoreFile.LogBytes, false)
        && _disk.TryWrite(store =>
        {
            _losses += new Losses(Readings: _disk.Retention.TrimReadings(Instant.Never));
            store.SetClock(_clock);
        });

    private void KeepUnderCap()
    {
        while (_disk.Retention!.UsedBytes > Retention.Budget(Options) && _disk.Retention.Shed(_delivered) is var shed && shed != default)
            Count(shed);
    }

    private void ShedUnsaved()
    {
        var excess = _unsavedEvents.Count - (MaxUnsavedEvents * 9 / 10);
        Count(new(
            DeliveredEvents: Remove(stored => stored.Sequence <= _delivered),
            UndeliveredObservations: Remove(stored => !stored.IsAlarm),
            UndeliveredAlarms: Remove(_ => true)));

        int Remove(Func<StoredEvent, bool> mayGo) => _unsavedEvents.RemoveAll(stored => excess > 0 && mayGo(stored) && excess-- > 0);
    }

    private void Count(Losses shed) => (_losses, _waiting) = (_losses + shed, Math.Max(0, _waiting - shed.Undelivered));
}
