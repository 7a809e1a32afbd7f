using EdgeMonitor.Core.Text;
using Microsoft.Data.Sqlite;

namespace EdgeMonitor.Storage;

/// <summary>
/// The store, with its failures turned into a state: damage is salvaged, and a disk that refuses writes is retried.
/// </summary>
internal sealed class GuardedStore : IDisposable
{
    /// <summary>Past this, further reports of damage would only repeat those that nobody has taken.</summary>
    public const int MaxNotices = 10;

    private const int DiskFull = 13;
    private const int InputOutput = 10;

    // Room for the next transaction.
    private const int CapMarginBytes = StoreFile.LogBytes / 2;

    private readonly string _path;
    private readonly List<string> _notices = [];
    private Store? _store;

    // A store that could not be read has sequence numbers that this run does not know, so this run leaves it alone.
    private bool _isAbandoned;
    private bool _isSalvaging;
    private bool _isBlank;

    public GuardedStore(string folder)
    {
        _path = Path.Combine(folder, StoreFormat.FileName);
        var existed = File.Exists(_path);
        if (existed && new FileInfo(_path).Length == 0)
            _notices.Add($"{_path} was empty, so nothing that it may have held could be saved");
        Open();
        _isAbandoned |= existed && _store is null && !_isBlank && new FileInfo(_path).Length > 0;
    }

    /// <summary>Why the last write failed; null if it worked.</summary>
    public string? Problem { get; private set; }

    /// <summary>Null while the store cannot be written.</summary>
    public Retention? Retention { get; private set; }

    public bool HasNotice => _notices.Count > 0;

    /// <summary>
    /// How far the write-ahead log has outgrown its usual size, as it does while another program keeps a read open.
    /// </summary>
    public long ExcessLogBytes => Math.Max(0, SizeOf(_path + "-wal") - StoreFile.LogBytes);

    /// <summary>The reports of damage since the last call.</summary>
    public List<string> TakeNotices()
    {
        List<string> taken = [.. _notices];
        _notices.Clear();
        return taken;
    }

    /// <summary>Returns false if the log fills the cap and a reader keeps it from being emptied.</summary>
    public bool TryKeepLogUnder(long maxBytes)
    {
        var excess = ExcessLogBytes;
        var isOver =
            excess > CapMarginBytes / 2 && SizeOf(_path) + StoreFile.LogBytes + excess + CapMarginBytes > maxBytes;
        if (!isOver || _store is not { IsReadOnly: false })
            return true;
        try
        {
            _store.Database.Run("PRAGMA busy_timeout = 1000");
            return _store.Database.Number("PRAGMA wal_checkpoint(TRUNCATE)") == 0;
        }
        catch (SqliteException)
        {
            // The disk is at fault and no reader, as the write will find.
            return true;
        }
    }

    /// <summary>Returns <paramref name="otherwise"/> if there is nothing to read from.</summary>
    public T Read<T>(Func<Store, T> read, T otherwise)
    {
        for (var attempt = 0; _store is not null; attempt++)
        {
            try
            {
                return read(_store);
            }
            catch (Exception error) when (error is SqliteException || Database.IsDamage(error))
            {
                var isDiskError = error is SqliteException { SqliteErrorCode: InputOutput };
                if (attempt == 0 && (Database.IsDamage(error) || (isDiskError && !IsSound())))
                {
                    Rebuild(error);
                }
                else if (attempt > 0)
                {
                    Abandon(error);
                }
            }
        }

        return otherwise;
    }

    /// <summary>
    /// Runs work that makes its own transactions. Returns false, with <see cref="Problem"/> set, if it failed.
    /// </summary>
    public bool TryWrite(Action<Store> write)
    {
        if (_store is not { IsReadOnly: false } && !_isAbandoned)
            Open();
        for (var attempt = 0; attempt < 2 && _store is { IsReadOnly: false }; attempt++)
        {
            try
            {
                write(_store);
                Problem = null;
                return true;
            }
            catch (Exception error)
            {
                Problem = Describe(error);
                if (attempt == 0 && Database.IsDamage(error))
                    Rebuild(error);
                else if (attempt > 0 || !TryCheckpoint())
                    break;
            }
        }

        return false;
    }

    public void Dispose() => Close();

    private static string Describe(Exception error) =>
        error switch
        {
            SqliteException { SqliteErrorCode: DiskFull } => "the disk is full",
            SqliteException { SqliteErrorCode: InputOutput } => "the disk is full or failing",
            SqliteException { SqliteErrorCode: 8 or 14 } or UnauthorizedAccessException =>
                $"it is read-only for the user {Environment.UserName}, or the disk is full",
            SqliteException or IOException or InvalidDataException => error.Message,
            _ => $"a fault in EdgeMonitor itself: {error.Message}",
        };

    private static long SizeOf(string path)
    {
        if (new FileInfo(path) is { Exists: true } file)
            return file.Length;
        return 0;
    }

    /// <summary>One read that failed is no reason to rebuild a store whose every page can be read.</summary>
    private bool IsSound()
    {
        try
        {
            return _store!.Database.Rows(row => row.GetString(0), "PRAGMA quick_check(1)").ToList() is ["ok"];
        }
        catch (SqliteException)
        {
            return false;
        }
    }

    /// <summary>Folding the log back lets its space be used again, which can be enough on a full disk.</summary>
    private bool TryCheckpoint()
    {
        try
        {
            return _store!.Database.Number("PRAGMA wal_checkpoint(PASSIVE)") == 0;
        }
        catch (SqliteException)
        {
            return false;
        }
    }

    private void Open()
    {
        Close();
        try
        {
            _store = StoreFile.OpenToWrite(_path);
            Retention = new(_store);
            Problem = null;
        }
        catch (Exception error) when (Database.IsDamage(error))
        {
            Rebuild(error);
        }
        catch (Exception error) when (error is SqliteException or IOException or UnauthorizedAccessException)
        {
            Problem = Describe(error);
            try
            {
                _store = StoreFile.OpenToRead(_path);

                // The disk filled up before the tables were made.
                _isBlank = _store.Database.Number("PRAGMA user_version") == 0;
                if (_isBlank)
                    Close();
            }
            catch (Exception unreadable)
                when (unreadable is SqliteException or IOException or UnauthorizedAccessException)
            {
                // The service runs from memory.
            }
        }
    }

    private void Rebuild(Exception damage)
    {
        Close();
        if (_isSalvaging)
        {
            Abandon(damage);
            return;
        }

        try
        {
            _isSalvaging = true;
            var saved = Salvage.Run(_path);
            if (_notices.Count < MaxNotices)
            {
                _notices.Add(
                    $"the store was damaged ({damage.Message}) and is set aside as "
                        + $"{_path}{Salvage.DamagedSuffix}; saved from it: {Words.Count(saved["events"], "event")}, "
                        + $"{Words.Count(saved["alarms"], "alarm")}, {Words.Count(saved["readings"], "block")} "
                        + $"of readings and {Words.Count(saved["state"], "part")} of learned state"
                );
            }

            Open();
        }
        catch (Exception error) when (error is SqliteException or IOException or UnauthorizedAccessException)
        {
            Abandon(error);
        }
        finally
        {
            _isSalvaging = false;
        }
    }

    private void Abandon(Exception error)
    {
        Close();
        _isAbandoned = true;
        Problem =
            $"it is damaged and could not be rebuilt ({Describe(error)}); restart the service once the disk is mended";
    }

    private void Close()
    {
        _store?.Dispose();
        _store = null;
        Retention = null;
    }
}
