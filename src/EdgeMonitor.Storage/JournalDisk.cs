using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Time;

namespace EdgeMonitor.Storage;

/// <summary>
/// Carries out the journal's work on the store, and keeps the store under its cap. For one thread at a time.
/// </summary>
/// <param name="progressed">
/// Called after each transaction, so that a long job is not taken for a disk that hangs.
/// </param>
internal sealed class JournalDisk(string folder, Action progressed) : IDisposable
{
    private const string LogIsHeld =
        "another program has kept a read of it open for so long that its write-ahead log has reached store.max_size";

    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan StateRetryPause = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan ExpiryInterval = TimeSpan.FromSeconds(30);
    private static readonly Instant LongAgo = new(long.MinValue / 2);

    private readonly GuardedStore _store = new(folder);
    private DiskState? _seen;
    private List<OutputPosition> _savedPositions = [];
    private Losses _savedLosses;
    private Losses _shed;
    private Instant _clockSavedAt = LongAgo;
    private Instant _retryAt = LongAgo;
    private Instant _stateRetryAt = LongAgo;
    private Instant _expireAt = LongAgo;
    private string? _stateProblem;
    private bool _isLogHeld;

    private string? WriteProblem => _isLogHeld ? LogIsHeld : _store.Problem;

    public StoredJournal Load()
    {
        var stored = _store.Read(Load, new(0, default, null));
        _savedLosses = stored.Losses;
        _savedPositions = stored.Positions;
        return stored;
    }

    public List<KeyValuePair<string, byte[]>> LoadState() => _store.Read(store => store.State().ToList(), []);

    public List<StoredEvent> EventsAfter(long sequence, int most) =>
        _store.Read(store => store.EventsAfter(sequence, most), []);

    public DiskOutcome Do(DiskWork work, StoreOptions options)
    {
        // The clock is unset where nothing has been given to write since the store was opened.
        var writes = work.Clock != default && HasChanges(work, options);
        var areEventsSaved = !work.ReplacesAlarms;
        var isStateSaved = false;
        if (writes)
            (areEventsSaved, isStateSaved) = Save(work, StateToSave(work), options);
        var expires = work.Clock != default && work.Clock.At >= _expireAt && WriteProblem is null;
        if (expires)
            Expire(work, options);

        List<EventPage> pages =
        [
            .. work.Wanted.Select(wanted => ReadPage(wanted.After, wanted.Most, areEventsSaved, work)),
        ];
        if (_seen is null || writes || expires || pages.Count > 0 || _store.HasNotice)
            _seen = Inspect(work.Delivered);
        DiskOutcome outcome = new(areEventsSaved, isStateSaved, _shed, pages, _seen);
        _seen = _seen with { Salvage = null };
        _shed = default;
        return outcome;
    }

    public DiskState Inspect(long delivered)
    {
        var bytes = _store.Read(store => new Retention(store).UsedBytes, 0) + _store.ExcessLogBytes;
        var oldest = _store.Read(store => store.TimeOfFirstAfter(delivered), null);
        var chains = _store.Read(Heads, []);
        var notices = _store.TakeNotices();
        var state = new DiskState(WriteProblem ?? _stateProblem, TakesEvents: WriteProblem is null, bytes, oldest)
        {
            Chains = chains,
        };
        if (notices.Count == 0)
            return state;
        var waiting = _store.Read(store => store.CountAfter(delivered), 0);
        return state with { Salvage = new(notices, waiting) };
    }

    /// <summary>
    /// Gives a failing disk one last try, and has the clock written so that the next start knows when this run ended.
    /// </summary>
    public void PrepareToClose() => _retryAt = _stateRetryAt = _clockSavedAt = LongAgo;

    public void Dispose() => _store.Dispose();

    private static StoredJournal Load(Store store)
    {
        var positions = store.Positions();
        var marks = positions.Select(position => position.Delivered).DefaultIfEmpty().Distinct();
        return new(store.LastSequence, store.Losses, store.Clock)
        {
            Positions = positions,
            WaitingAfter = marks.ToDictionary(mark => mark, store.CountAfter),
            Alarms = store.Alarms(),
        };
    }

    private static List<(string Name, string Head)> Heads(Store store) =>
        [.. HashChain.Names.Select(name => (name, Convert.ToHexStringLower(store.Chain(name).Head)))];

    /// <summary>Null also during the pause after a failure to write it.</summary>
    private LearnedState? StateToSave(DiskWork work)
    {
        if (work.Clock.At < _stateRetryAt)
            return null;
        return work.State;
    }

    private bool HasChanges(DiskWork work, StoreOptions options) =>
        work.Events.Count > 0
        || work.Readings.Count > 0
        || work.Rules.Count > 0
        || work.ReplacesAlarms
        || StateToSave(work) is not null
        || work.Losses != _savedLosses
        || !work.Positions.SequenceEqual(_savedPositions)
        || WriteProblem is not null
        || work.Clock.At - _clockSavedAt > options.ReadingsEvery;

    private (bool AreEventsSaved, bool IsStateSaved) Save(DiskWork work, LearnedState? state, StoreOptions options)
    {
        var readings = work.Readings.Sum(block => block.Count);
        if (!MayTry(work.Clock, options))
        {
            _shed += new Losses(Readings: readings);
            return (false, false);
        }

        // One transaction is one sync. Only if it fails are the parts tried apart, the most valuable first.
        var isAllSaved = Transact(work.Clock, PutEvents, PutReadings, PutState);
        var areEventsSaved = isAllSaved || TransactMakingRoom(work.Clock, PutEvents);
        if (!isAllSaved && readings > 0 && !(areEventsSaved && TransactMakingRoom(work.Clock, PutReadings)))
            _shed += new Losses(Readings: readings);
        var isStateSaved =
            state is not null && (isAllSaved || (areEventsSaved && TransactMakingRoom(work.Clock, PutState)));

        if (state is not null)
            NoteStateWritten(isStateSaved, work.Clock);
        if (areEventsSaved)
            NoteEventsWritten(work, options);
        else
            _retryAt = work.Clock.At + RetryPause;
        return (areEventsSaved, isStateSaved);

        void PutEvents(Store store) => Put(store, work);

        void PutReadings(Store store) => work.Readings.ForEach(store.Append);

        void PutState(Store store)
        {
            if (state is not null)
                store.PutState(state.Parts, state.IsComplete);
        }
    }

    private bool MayTry(ClockMark now, StoreOptions options)
    {
        if (now.At < _retryAt)
            return false;
        _isLogHeld = !_store.TryKeepLogUnder(options.MaxBytes);
        if (_isLogHeld)
            _retryAt = now.At + RetryPause;
        return !_isLogHeld;
    }

    private void Put(Store store, DiskWork work)
    {
        store.Append(work.Events);
        work.Rules.ForEach(new RuleTable(store.Database).Append);
        if (work.ReplacesAlarms)
            store.RemoveAlarms();
        work.Alarms.ForEach(store.Put);
        if (work.ReplacesAlarms)
            store.PutPositions(work.Positions, saved: null);
        else if (!work.Positions.SequenceEqual(_savedPositions))
            store.PutPositions(work.Positions, _savedPositions);
        if (work.Losses != _savedLosses)
            store.Losses = work.Losses;
    }

    private void NoteEventsWritten(DiskWork work, StoreOptions options)
    {
        _savedLosses = work.Losses;
        _savedPositions = work.Positions;
        _clockSavedAt = work.Clock.At;
        _store.TryWrite(_ => KeepUnderCap(work.Delivered, options));
    }

    /// <summary>The state is the largest write, so it can go on failing while events still fit.</summary>
    private void NoteStateWritten(bool isSaved, ClockMark now)
    {
        if (isSaved)
        {
            _stateProblem = null;
            _stateRetryAt = LongAgo;
        }
        else
        {
            _stateProblem = _store.Problem;
            _stateRetryAt = now.At + StateRetryPause;
        }
    }

    private bool Transact(ClockMark now, params Action<Store>[] writes)
    {
        var isSaved = _store.TryWrite(store =>
            store.Database.Atomically(() =>
            {
                Array.ForEach(writes, write => write(store));
                store.SetClock(now);
            })
        );
        progressed();
        return isSaved;
    }

    private bool TransactMakingRoom(ClockMark now, Action<Store> write) =>
        Transact(now, write) || (TryMakeRoom(now) && Transact(now, write));

    /// <summary>When something else has filled the disk, old readings make room for what is new.</summary>
    private bool TryMakeRoom(ClockMark now)
    {
        if (
            _store.Retention is null
            || !_store.Read(store => new Retention(store).FreeBytes < StoreFile.LogBytes, false)
        )
        {
            return false;
        }
        return _store.TryWrite(store =>
        {
            _shed += new Losses(Readings: _store.Retention.TrimReadings(Instant.Never));
            store.SetClock(now);
        });
    }

    private void Expire(DiskWork work, StoreOptions options)
    {
        _expireAt = work.Clock.At + ExpiryInterval;
        _store.TryWrite(_ =>
        {
            _store.Retention!.Expire(work.Clock.At - options.Keep, work.Delivered);
            KeepUnderCap(work.Delivered, options);
            _store.Retention.ShrinkTo(Retention.Budget(options));
        });
    }

    private void KeepUnderCap(long delivered, StoreOptions options)
    {
        while (_store.Retention!.UsedBytes > Retention.Budget(options))
        {
            var shed = _store.Retention.Shed(delivered);
            if (shed == default)
                return;
            _shed += shed;
            progressed();
        }
    }

    private EventPage ReadPage(long after, int most, bool areEventsSaved, DiskWork work)
    {
        var events = EventsAfter(after, most);
        if (events.Count == most)
            return new(after, events[^1].Sequence, events);

        // The store has no more, so the page also stands for any later events that it has lost.
        if (!areEventsSaved && work.Events is [var firstUnsaved, ..])
            return new(after, firstUnsaved.Sequence - 1, events);
        return new(after, work.Through, events);
    }
}
