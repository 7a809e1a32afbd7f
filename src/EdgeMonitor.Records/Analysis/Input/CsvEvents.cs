using EdgeMonitor.Detection;
using EdgeMonitor.Records.Files;

namespace EdgeMonitor.Records.Analysis;

/// <summary>Reads an event log that is a table with an item, a time and a location in each row.</summary>
internal static class CsvEvents
{
    private const int RowsPerProgress = 1 << 16;

    private static readonly string NameExpected = $"a name of 1 to {NamePool.MaxNameLength} characters";

    public static void Read(string path, AnalysisOptions options, EventLog log, Action<string> warn, Action<double> progress)
    {
        using var table = new Table(path, warn);
        if (table.Column("eye") >= 0 && table.Column("blocked") >= 0)
            throw new InputException($"{table.Name}: these are photo-eye edges, which name no item; use 'replay' for them");
        var item = Column(table, "item", options.ItemColumn, "case:concept:name", "caseid", "case", "itemid", "item", "bagid", "id", "barcode", "epc");
        var time = Column(table, "time", options.TimeColumn, "time:timestamp", "timestamp", "datetime", "time", "ts", "completetimestamp");
        var location = Column(table, "location", options.LocationColumn, "location", "activity", "concept:name", "station");
        var lifecycle = table.Column("lifecycle:transition", "lifecycle");
        var times = new TimeParser(options.Zone);
        for (var rows = 1L; table.MoveNext(); rows++)
        {
            var itemName = table[item];
            var locationName = table[location];
            if (!times.TryParse(table[time], out var at))
                table.Skip(time, TimeParser.Expected);
            else if (!EventLog.IsName(itemName))
                table.Skip(item, NameExpected);
            else if (!EventLog.IsName(locationName))
                table.Skip(location, NameExpected);
            else if (lifecycle >= 0 && table[lifecycle].Length > NamePool.MaxNameLength)
                table.Skip(lifecycle, NameExpected);
            else
                log.Add(itemName, at, locationName, lifecycle < 0 ? default : table[lifecycle]);
            if (rows % RowsPerProgress == 0)
                progress(table.Progress);
        }

        log.Skipped += table.SkippedRows;
    }

    private static int Column(Table table, string role, string? chosen, params string[] usual)
    {
        var plain = table.Header.Select(header => string.Concat(header.Where(c => c is not (' ' or '_' or '-'))).ToLowerInvariant()).ToList();
        var column = chosen is null ? usual.Select(name => plain.IndexOf(name)).FirstOrDefault(found => found >= 0, -1) : table.Column(chosen);
        if (column >= 0)
            return column;
        var headers = string.Join(", ", table.Header.Take(12).Select(header => PlainText.Excerpt(header)));
        throw new InputException($"{table.Name}: no {role} column{(chosen is null ? "" : $" named '{chosen}'")} among {headers}; name it with --{role}-column");
    }
}
