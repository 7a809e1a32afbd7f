using EdgeMonitor.Core.Text;
using Microsoft.Data.Sqlite;

namespace EdgeMonitor.Storage;

/// <summary>
/// The layout of the store, as the steps that build it. A released step never changes; a new layout adds one.
/// </summary>
internal static class StoreFormat
{
    public const string FileName = "store.db";

    public static IReadOnlyList<string> Steps { get; } =
    [
        """
            CREATE TABLE marks (name TEXT PRIMARY KEY, value INTEGER NOT NULL);
            CREATE TABLE alarms (kind TEXT NOT NULL, subject TEXT NOT NULL,
                severity INTEGER NOT NULL, raised INTEGER NOT NULL, summary TEXT NOT NULL,
                is_active INTEGER NOT NULL, is_acknowledged INTEGER NOT NULL, shelved_until INTEGER,
                payload BLOB NOT NULL, PRIMARY KEY (kind, subject));
            CREATE TABLE chains (name TEXT PRIMARY KEY, anchor BLOB NOT NULL, head BLOB NOT NULL);
            CREATE TABLE state (key TEXT PRIMARY KEY, value BLOB NOT NULL);
            CREATE TABLE events (sequence INTEGER PRIMARY KEY, at INTEGER NOT NULL, time INTEGER NOT NULL,
                kind TEXT NOT NULL, subject TEXT NOT NULL, phase INTEGER NOT NULL, is_alarm INTEGER NOT NULL,
                payload BLOB NOT NULL, hash BLOB NOT NULL);
            CREATE TABLE set_aside (sequence INTEGER PRIMARY KEY, at INTEGER NOT NULL, time INTEGER NOT NULL,
                kind TEXT NOT NULL, subject TEXT NOT NULL, phase INTEGER NOT NULL, is_alarm INTEGER NOT NULL,
                payload BLOB NOT NULL);
            CREATE TABLE readings (block INTEGER PRIMARY KEY, at INTEGER NOT NULL,
                first INTEGER NOT NULL, last INTEGER NOT NULL, count INTEGER NOT NULL,
                hash BLOB NOT NULL, packed BLOB NOT NULL);
            """,
        """
            CREATE TABLE positions (output TEXT PRIMARY KEY, delivered INTEGER NOT NULL);
            INSERT INTO positions SELECT 'mqtt', value FROM marks WHERE name = 'delivered';
            DELETE FROM marks WHERE name = 'delivered';
            ALTER TABLE set_aside RENAME TO set_aside_1;
            CREATE TABLE set_aside (sequence INTEGER NOT NULL, at INTEGER NOT NULL, time INTEGER NOT NULL,
                kind TEXT NOT NULL, subject TEXT NOT NULL, phase INTEGER NOT NULL, is_alarm INTEGER NOT NULL,
                payload BLOB NOT NULL, output TEXT NOT NULL, PRIMARY KEY (output, sequence));
            INSERT INTO set_aside SELECT *, 'mqtt' FROM set_aside_1;
            DROP TABLE set_aside_1;
            CREATE TABLE ledgers (output TEXT PRIMARY KEY, ledger BLOB NOT NULL);
            ALTER TABLE alarms ADD COLUMN owner TEXT;
            CREATE TABLE rules (change INTEGER PRIMARY KEY, at INTEGER NOT NULL, time INTEGER NOT NULL,
                text TEXT NOT NULL);
            """,
    ];

    public static int VersionOf(Database database) => (int)database.Number("PRAGMA user_version")!;

    /// <summary>The tables of this store, whatever its format.</summary>
    public static List<string> TablesOf(Database database)
    {
        const string Names = "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite%'";
        return [.. database.Rows(row => row.GetString(0), Names)];
    }

    /// <summary>
    /// Looks at the file as immutable, since an ordinary opening can change it. Only SQLite may open a store: closing
    /// any other handle to the file drops all of this process's locks on it, and another program would then delete the
    /// live log.
    /// </summary>
    public static void RefuseNewer(string path)
    {
        try
        {
            using var database = new Database(path, SqliteOpenMode.ReadOnly, isImmutable: true);

            // This makes SQLite read a file that is shorter than its header says.
            database.Run("PRAGMA writable_schema = ON");
            RefuseNewer(path, VersionOf(database), Steps.Count);
        }
        catch (SqliteException)
        {
            // The opening that follows meets the same trouble, and deals with it.
        }
    }

    /// <summary>Brings the store up to the last of <paramref name="steps"/>, one whole step at a time.</summary>
    public static void Migrate(Database database, string path, IReadOnlyList<string> steps)
    {
        var found = VersionOf(database);
        RefuseNewer(path, found, steps.Count);
        for (var version = found; version < steps.Count; version++)
            database.Atomically(() => database.Run($"{steps[version]}; PRAGMA user_version = {version + 1}"));

        // Puts the new version in the header, where an older release will look for it.
        if (found < steps.Count)
            database.Run("PRAGMA wal_checkpoint(TRUNCATE)");
    }

    private static void RefuseNewer(string path, int found, int known)
    {
        if (found > known)
        {
            throw new InputException(
                $"{path} has format {found}, and this release reads up to {known}. It was left untouched: "
                    + "install the newer release, or set 'data' to another folder"
            );
        }
    }
}
