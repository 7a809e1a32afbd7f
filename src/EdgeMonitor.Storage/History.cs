using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using Microsoft.Data.Sqlite;

namespace EdgeMonitor.Storage;

/// <summary>
/// Reads what a service had stored when it was opened, on a connection of its own, whether or not the service is
/// running. It holds no read open between <see cref="PagedTable"/>'s pages, so a caller may take as long as it likes.
/// Spans of time are of true time, as <see cref="Clock"/> has it.
/// </summary>
internal sealed class History
{
    private readonly Store _store;
    private readonly PagedTable _events;
    private readonly PagedTable _readings;
    private readonly long _lastBlock;

    private History(Store store)
    {
        _store = store;
        _events = PagedTable.Events(store.Database);
        _readings = PagedTable.Readings(store.Database);
        _lastBlock = _readings.LastKey;
        LastSequence = store.LastSequence;
        Clock = new(store.Database, LastSequence);
    }

    public long LastSequence { get; }

    public ClockHistory Clock { get; }

    /// <summary>Told, from 0 to 1, how far a pass over the readings has come. They are most of a store.</summary>
    public Action<double>? Progress { get; set; }

    /// <summary>Failures of the store become messages for the user.</summary>
    public static T Read<T>(string dataFolder, Func<History, T> read) => Open(dataFolder, store => read(new(store)));

    /// <summary>As <see cref="Read"/>, for a reader of the tables themselves.</summary>
    public static T Open<T>(string dataFolder, Func<Store, T> read)
    {
        var path = Path.Combine(dataFolder, StoreFormat.FileName);
        try
        {
            using var store = StoreFile.OpenToRead(path);
            return read(store);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException($"there is no store in {dataFolder}; give the service's --config or --data");
        }
        catch (UnauthorizedAccessException)
        {
            throw new IOException($"no permission to read {path}; use sudo, or join the service's group");
        }
        catch (Exception error)
            when (error is SqliteException or InvalidDataException or InvalidCastException or EndOfStreamException)
        {
            throw new IOException($"{path} cannot be read: {error.Message}");
        }
    }

    /// <summary>Events as they were stored, after a sequence number and within a span, newest first if asked.</summary>
    public IEnumerable<StoredEvent> Events(
        long after,
        DateTimeOffset? from = null,
        DateTimeOffset? to = null,
        bool isNewestFirst = false,
        string? kind = null
    )
    {
        const string Query =
            $"SELECT {Store.EventColumns} FROM events "
            + "WHERE sequence BETWEEN $1 AND $2 AND time BETWEEN $3 AND $4 AND $5 IN (kind, '') ORDER BY sequence";
        var span = TimeRange.Of(from, to);
        var stamps = Clock.StampsThatMayBeIn(span);
        var pages = isNewestFirst ? _events.Descending(after, LastSequence) : _events.Ascending(after, LastSequence);
        foreach (var page in pages)
        {
            var rows = _store
                .Database.Rows(Store.ReadEvent, Query, page.First, page.Last, stamps.First, stamps.Last, kind ?? "")
                .ToList();
            if (isNewestFirst)
                rows.Reverse();
            foreach (var stored in rows.Where(stored => span.Holds(Clock.TrueMilliseconds(stored))))
                yield return stored;
        }
    }

    /// <summary>Each change of rules at its true time, in the order in which they were made.</summary>
    public List<StoredRules> Rules() => new RuleTable(_store.Database).All().ConvertAll(Clock.Correct);

    public IEnumerable<string> Kinds()
    {
        const string Query = "SELECT DISTINCT kind FROM events WHERE sequence BETWEEN $1 AND $2";
        SortedSet<string> kinds = new(StringComparer.Ordinal);
        foreach (var page in _events.Ascending(0, LastSequence))
            kinds.UnionWith(_store.Database.Rows(row => row.GetString(0), Query, page.First, page.Last));
        return kinds;
    }

    /// <summary>At their true times, in the order of arrival.</summary>
    public IEnumerable<StoredReading> Readings(DateTimeOffset? from, DateTimeOffset? to)
    {
        var span = TimeRange.Of(from, to);
        var stamps = Clock.StampsThatMayBeIn(span);
        var reached = BlockProgress();
        foreach (var page in _readings.Ascending(0, _lastBlock))
        {
            reached(page.First);
            var readings = Blocks(page, stamps).SelectMany(row => Clock.Unpack(row.Block, row.PreviousAt));
            foreach (var reading in readings.Where(reading => span.Holds(reading.UnixMilliseconds)))
                yield return reading;
        }
    }

    /// <summary>
    /// The readings since a point on the running service's timeline, at their true times and in no order. Only the end
    /// of the table is read.
    /// </summary>
    /// <param name="unwritten">What the service has yet to store.</param>
    public IEnumerable<StoredReading> RecentReadings(Instant since, ReadingBlock? unwritten)
    {
        var rows = _readings
            .Descending(0, _lastBlock)
            .SelectMany(page => Blocks(page, TimeRange.All).OrderByDescending(row => row.Block.At))
            .TakeWhile(row => row.Block.At + Clock.TimelineExcessAfter(row.Block.At) >= since);
        if (unwritten is not null)
        {
            var lastAt = _store.Database.Number("SELECT at FROM readings WHERE block = $1", _lastBlock);
            rows = rows.Prepend(new(unwritten, new(lastAt ?? 0)));
        }

        return rows.SelectMany(row => Clock.Unpack(row.Block, row.PreviousAt));
    }

    /// <summary>Recomputes each chain from its anchor.</summary>
    /// <param name="heads">Hashes that were published earlier, which should be found along the way.</param>
    public IReadOnlyList<ChainCheck> Verify(ISet<string> heads) =>
        [
            ChainCheck.Run(_store, HashChain.Readings, heads, BlockProgress()),
            ChainCheck.Run(_store, HashChain.Observations, heads, _ => { }),
            ChainCheck.Run(_store, HashChain.Alarms, heads, _ => { }),
        ];

    private List<BlockRow> Blocks(Page page, TimeRange stamps)
    {
        const string PreviousAt =
            "SELECT at FROM readings AS earlier WHERE earlier.block < readings.block "
            + "ORDER BY earlier.block DESC LIMIT 1";
        const string Query =
            $"SELECT {Store.BlockColumns}, coalesce(({PreviousAt}), 0) FROM readings "
            + "WHERE block BETWEEN $1 AND $2 AND last >= $3 AND first <= $4 ORDER BY block";
        return [.. _store.Database.Rows(ReadRow, Query, page.First, page.Last, stamps.First, stamps.Last)];

        static BlockRow ReadRow(SqliteDataReader row) => new(Store.ReadBlock(row), new(row.GetInt64(5)));
    }

    private Action<long> BlockProgress()
    {
        var first = _readings.After(0)?.First ?? 0;
        return block => Progress?.Invoke(Math.Min(1, (block - first) / (_lastBlock - first + 1.0)));
    }

    /// <param name="PreviousAt">When the block before it was written, and so about when its first reading came.</param>
    private sealed record BlockRow(ReadingBlock Block, Instant PreviousAt);
}
