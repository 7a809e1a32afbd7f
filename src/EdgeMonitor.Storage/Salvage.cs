using Microsoft.Data.Sqlite;

namespace EdgeMonitor.Storage;

/// <summary>Replaces a damaged store with a new one that holds every row that can still be read.</summary>
internal static class Salvage
{
    /// <summary>Only the latest damaged store is kept, under this ending.</summary>
    public const string DamagedSuffix = ".damaged";

    private const long FurthestLeap = 1L << 40;
    private static readonly string[] Companions = ["", "-wal", "-shm"];

    /// <summary>
    /// Returns the number of rows saved from each table. A power cut part-way leaves the damaged store in place for the
    /// next try.
    /// </summary>
    public static Dictionary<string, long> Run(string path)
    {
        var rebuilt = path + ".new";
        Delete(rebuilt);
        Dictionary<string, long> saved = [];
        try
        {
            using var damaged = new Database(path, SqliteOpenMode.ReadOnly);

            // This makes SQLite read a file that is shorter than its header says.
            Try(() => damaged.Run("PRAGMA writable_schema = ON"));

            // Rows are copied as they are, and the next opening migrates them.
            var format = 0;
            Try(() => format = StoreFormat.VersionOf(damaged));
            if (format <= 0)
                format = int.MaxValue;
            using var target = StoreFile.OpenToWrite(rebuilt, format);
            foreach (var table in StoreFormat.TablesOf(target.Database))
                target.Database.Atomically(() => saved[table] = Copy(damaged, target.Database, table));
        }
        catch
        {
            Delete(rebuilt);
            throw;
        }

        Delete(path + DamagedSuffix);
        foreach (var companion in Companions.Reverse().Where(companion => File.Exists(path + companion)))
            File.Move(path + companion, path + DamagedSuffix + companion);
        File.Move(rebuilt, path);
        return saved;
    }

    /// <summary>
    /// Reads forwards until a bad page, leaps to the next good one, and reads backwards from there to the damage.
    /// </summary>
    private static long Copy(Database damaged, Database target, string table)
    {
        long saved = 0;
        long reached = -1;
        for (long leap = 0; leap < FurthestLeap; leap = Math.Max(1, leap * 2))
        {
            var before = reached;
            var from = reached + leap;
            var isAtEnd = Try(() => CopyRows($"rowid > $1 AND rowid <= $2 ORDER BY rowid", from, long.MaxValue));
            if (leap > 0 && (isAtEnd || reached > before))
                Try(() => CopyRows("rowid > $1 AND rowid <= $2 ORDER BY rowid DESC", before, from));
            if (isAtEnd)
                break;
            if (reached > before)
                leap = 0;
        }

        return saved;

        void CopyRows(string range, long after, long through)
        {
            var query = $"SELECT rowid, * FROM {table} WHERE {IsWhole(table)} AND {range}";
            foreach (var cells in damaged.Rows(Cells, query, after, through))
            {
                reached = Math.Max(reached, (long)cells[0]!);
                var places = string.Join(", ", Enumerable.Range(1, cells.Length - 1).Select(number => $"${number}"));
                try
                {
                    saved += target.Run($"INSERT OR IGNORE INTO {table} VALUES ({places})", cells.AsSpan(1));
                }
                catch (SqliteException error)
                {
                    throw new IOException($"the new store cannot be written: {error.Message}");
                }
            }
        }
    }

    /// <summary>A page that was cut or overwritten can still parse, with rubbish in its cells.</summary>
    private static string IsWhole(string table)
    {
        if (table is "events" or "set_aside")
            return Store.IsWhole;
        return "true";
    }

    private static object?[] Cells(SqliteDataReader row) =>
        [.. Enumerable.Range(0, row.FieldCount).Select(row.GetValue)];

    private static bool Try(Action read)
    {
        try
        {
            read();
            return true;
        }
        catch (SqliteException)
        {
            return false;
        }
    }

    private static void Delete(string path) => Array.ForEach(Companions, companion => File.Delete(path + companion));
}
