using EdgeMonitor.Detection;
using EdgeMonitor.Records.Files;
using Microsoft.Data.Sqlite;

namespace EdgeMonitor.Records.Storage;

/// <summary>Reads what a service has stored, on a connection of its own, whether or not the service is running.</summary>
internal sealed class History : IDisposable
{
    private readonly Store _store;

    private History(Store store) => _store = store;

    public long LastSequence => _store.LastSequence;

    /// <summary>Told, from 0 to 1, how far a pass over the readings has come. They are most of a store.</summary>
    public Action<double>? Progress { get; set; }

    /// <summary>Failures of the store become messages for the user.</summary>
    public static T Read<T>(string dataFolder, Func<History, T> read)
    {
        var path = Path.Combine(dataFolder, StoreFormat.FileName);
        try
        {
            using var history = new History(StoreFile.OpenToRead(path));

            // One transaction, so that all that is read is of one moment.
            history._store.Database.Run("BEGIN");
            return read(history);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException($"there is no store in {dataFolder}; give the service's --config or --data");
        }
        catch (UnauthorizedAccessException)
        {
            throw new IOException($"no permission to read {path}; use sudo, or join the service's group");
        }
        catch (Exception error) when (error is SqliteException or InvalidDataException or InvalidCastException or EndOfStreamException)
        {
            throw new IOException($"{path} cannot be read: {error.Message}");
        }
    }

    /// <summary>Events after a sequence number and within a span of wall time, newest first if asked.</summary>
    public IEnumerable<StoredEvent> Events(long after, DateTimeOffset? from = null, DateTimeOffset? to = null, bool isNewestFirst = false) => _store.Database.Rows(
        Store.ReadEvent,
        $"SELECT {Store.EventColumns} FROM events WHERE sequence > $1 AND time BETWEEN $2 AND $3 ORDER BY sequence {(isNewestFirst ? "DESC" : "")}",
        after,
        from?.ToUnixTimeMilliseconds() ?? long.MinValue,
        to?.ToUnixTimeMilliseconds() ?? long.MaxValue);

    public IEnumerable<string> Kinds() => _store.Database.Rows(row => row.GetString(0), "SELECT DISTINCT kind FROM events ORDER BY kind");

    /// <summary>In the order of arrival.</summary>
    public IEnumerable<StoredReading> Readings(DateTimeOffset? from, DateTimeOffset? to)
    {
        var (first, last) = (from?.ToUnixTimeMilliseconds() ?? long.MinValue, to?.ToUnixTimeMilliseconds() ?? long.MaxValue);
        var reached = BlockProgress();
        return _store.Database.Rows(row => (Block: Store.ReadBlock(row), Number: row.GetInt64(5)), $"SELECT {Store.BlockColumns}, block FROM readings WHERE last >= $1 AND first <= $2 ORDER BY block", first, last)
            .SelectMany(row =>
            {
                reached(row.Number);
                return ReadingPacker.Unpack(row.Block.Packed);
            })
            .Where(reading => reading.UnixMilliseconds >= first && reading.UnixMilliseconds <= last);
    }

    /// <summary>The blocks written since a point on the timeline, newest first, which reads only the end of the table.</summary>
    public IEnumerable<ReadingBlock> BlocksSince(Instant at) =>
        _store.Database.Rows(Store.ReadBlock, $"SELECT {Store.BlockColumns} FROM readings ORDER BY block DESC").TakeWhile(block => block.At >= at);

    /// <summary>Recomputes each chain from its anchor.</summary>
    /// <param name="heads">Hashes that were published earlier, which should be found along the way.</param>
    public IReadOnlyList<ChainCheck> Verify(ISet<string> heads) => [.. HashChain.Names.Select(name => ChainCheck.Run(_store, name, heads, name == HashChain.Readings ? BlockProgress() : _ => { }))];

    public void Dispose() => _store.Dispose();

    private Action<long> BlockProgress()
    {
        var (first, last) = (_store.Database.Number("SELECT min(block) FROM readings") ?? 0, _store.Database.Number("SELECT max(block) FROM readings") ?? 0);
        return block => Progress?.Invoke((block - first) / (last - first + 1.0));
    }
}
