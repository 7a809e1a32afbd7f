using Microsoft.Data.Sqlite;

namespace EdgeMonitor.Storage;

/// <summary>The ways to open the store's file.</summary>
internal static class StoreFile
{
    /// <summary>The write-ahead log is folded back into the database at about this size.</summary>
    public const int LogBytes = 1 << 20;

    private const int CannotOpen = 14;

    /// <param name="format">To make a store in an earlier format than the present.</param>
    public static Store OpenToWrite(string path, int format = int.MaxValue)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        if (File.Exists(path))
            StoreFormat.RefuseNewer(path);
        return Prepare(new(path, SqliteOpenMode.ReadWriteCreate), isReadOnly: false, database =>
        {
            // FULL syncs the log at each commit, which is what makes an event survive a power cut.
            database.Run(
                $"""
                PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL;
                PRAGMA synchronous = FULL; PRAGMA cache_size = -512;
                PRAGMA wal_autocheckpoint = {LogBytes / 4096}; PRAGMA journal_size_limit = {LogBytes}
                """
            );
            StoreFormat.Migrate(database, path, [.. StoreFormat.Steps.Take(format)]);

            // SQLite quietly opens a file read-only when it has to.
            database.Atomically(() => { });
        });
    }

    /// <summary>Works beside a running service, and on a disk that is full or read-only.</summary>
    public static Store OpenToRead(string path)
    {
        const string Probe = "SELECT count(*) FROM sqlite_schema";
        RequireReadable(path);
        StoreFormat.RefuseNewer(path);

        // Reading the log normally takes a shared index file; with exclusive locking the index is kept in memory.
        foreach (var locking in (string[])["NORMAL", "EXCLUSIVE"])
        {
            try
            {
                return Prepare(new(path, SqliteOpenMode.ReadOnly), isReadOnly: true, database =>
                    database.Run($"PRAGMA locking_mode = {locking}; {Probe}")
                );
            }
            catch (SqliteException error) when (!Database.IsDamage(error))
            {
                // The next way may work.
            }
        }

        return Prepare(new(path, SqliteOpenMode.ReadOnly, isImmutable: true), isReadOnly: true, database =>
            database.Run(Probe)
        );
    }

    /// <summary>SQLite has one error for a file that is missing and for one that is forbidden.</summary>
    private static void RequireReadable(string path)
    {
        // Throws if the file is missing or its folder is closed.
        File.GetAttributes(path);
        try
        {
            new Database(path, SqliteOpenMode.ReadOnly, isImmutable: true).Dispose();
        }
        catch (SqliteException error) when (error.SqliteErrorCode == CannotOpen)
        {
            throw new UnauthorizedAccessException($"{path} cannot be opened", error);
        }
    }

    private static Store Prepare(Database database, bool isReadOnly, Action<Database> prepare)
    {
        try
        {
            prepare(database);
            return new(database, isReadOnly);
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }
}
