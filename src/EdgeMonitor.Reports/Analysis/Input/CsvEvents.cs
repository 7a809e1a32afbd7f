using EdgeMonitor.Core.Text;
using EdgeMonitor.Import.Tables;
using EdgeMonitor.Import.Times;
using EdgeMonitor.Reports.Analysis.Settings;

namespace EdgeMonitor.Reports.Analysis.Input;

/// <summary>Reads an event log that is a table with an item, a time and a location in each row.</summary>
internal static class CsvEvents
{
    private const int RowsPerProgress = 1 << 16;

    private static readonly string NameExpected = $"a name of 1 to {NamePool.MaxNameLength} characters";

    public static void Read(
        string path,
        AnalysisOptions options,
        EventLog log,
        Action<string> warn,
        Action<double> progress
    )
    {
        using var table = new Table(path, warn, options.Reading);
        if (table.Column("eye") >= 0 && table.Column("blocked") >= 0)
        {
            throw new InputException(
                $"{table.Name}: these are photo-eye edges, which name no item; use 'replay' for them"
            );
        }
        var item = Column(
            table,
            "item",
            options.ItemColumn,
            "case:concept:name",
            "caseid",
            "case",
            "itemid",
            "item",
            "bagid",
            "id",
            "barcode",
            "epc"
        );
        var time = new TimeColumn(table, "time:timestamp", "timestamp", "complete timestamp");
        var location = Column(
            table,
            "location",
            options.LocationColumn,
            "location",
            "activity",
            "concept:name",
            "station"
        );
        var lifecycle = table.Column("lifecycle:transition", "lifecycle");
        string[] understood =
        [
            .. table.Notes,
            time.Description,
            $"item from {PlainText.Excerpt(table.Header[item])}",
            $"location from {PlainText.Excerpt(table.Header[location])}",
        ];
        options.Understood($"{table.Name}: {string.Join("; ", understood)}");
        for (var rows = 1L; table.MoveNext(); rows++)
        {
            var itemName = table[item];
            var locationName = table[location];
            if (!time.TryRead(out var at))
                continue;
            if (!EventLog.IsName(itemName))
                table.Skips.Add(item, NameExpected);
            else if (!EventLog.IsName(locationName))
                table.Skips.Add(location, NameExpected);
            else if (lifecycle >= 0 && table[lifecycle].Length > NamePool.MaxNameLength)
                table.Skips.Add(lifecycle, NameExpected);
            else
                log.Add(itemName, at, locationName, lifecycle < 0 ? default : table[lifecycle]);
            if (rows % RowsPerProgress == 0)
                progress(table.Progress);
        }

        log.Skipped += table.Skips.Count;
    }

    private static int Column(Table table, string role, string? chosen, params string[] usual)
    {
        if (table.Column(chosen is null ? usual : [chosen]) is var column and >= 0)
            return column;
        throw table.NoColumn(chosen is null ? $"for the {role}" : $"named '{chosen}'", $"--{role}-column");
    }
}
