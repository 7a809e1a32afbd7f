using EdgeMonitor.Records.Files.Times;

namespace EdgeMonitor.Records.Files.Layout;

/// <summary>Tells apart the tables that one file holds under one another: a summary, the readings, a list of alarms, a second export.</summary>
internal static class Sections
{
    /// <summary>The row where the table with most timed rows starts, headers included; 0 if no other table with dates is above it.</summary>
    public static int FirstRowOfLargest(List<string[]> rows)
    {
        List<(int Start, string[] Header, int Rows)> sections = [(0, [], 0)];
        var afterData = 0;
        for (var index = 0; index < rows.Count; index++)
        {
            if (rows[index].Any(cell => DateText.TryParse(cell, out _)))
            {
                // Dated lines that are no readings, such as a list of settings, must not outweigh a short table.
                var counts = sections[^1].Header.Length > 0 || !rows[index][0].EndsWith(':');
                (sections[^1], afterData) = (sections[^1] with { Rows = sections[^1].Rows + (counts ? 1 : 0) }, index + 1);
            }
            else if (IsHeader(rows[index]))
            {
                sections.Add((afterData, rows[index], 0));
            }
        }

        // Of exports joined end to end, the first is read even if it is the shortest.
        var largest = sections.MaxBy(section => section.Rows);
        var first = sections.Find(section => section.Rows > 0 && section.Header.Length == largest.Header.Length && section.Header.Where(ColumnWords.NamesTime).SequenceEqual(largest.Header.Where(ColumnWords.NamesTime))
            && section.Header.Any(IsTemperature) == largest.Header.Any(IsTemperature));

        // Readings stay the table to read when a longer list of events follows them.
        return !largest.Header.Any(IsTemperature) && sections.Find(section => section.Rows > 0 && section.Header.Any(IsTemperature) && !section.Header.Any(ColumnWords.NamesExtreme)) is { Rows: > 0 } readings ? readings.Start : first.Start;
    }

    /// <summary>
    /// Called at a row without a time. If it is the header of a table with other columns or units, skips that table, whose numbers would be
    /// misread under the first header.
    /// </summary>
    public static void SkipOtherTable(Table table)
    {
        var row = table.CopyRow();
        if (table.IsOwnHeader(row) || !(IsHeader(row) || ChangesScale(table, row)))
            return;
        var reason = $"it is under the other header on line {table.Line}";
        table.Warn("a table with other columns or units starts here and is not read; to read it, save it as a file of its own");
        while (table.MoveNext() && !(table[0].SequenceEqual(table.Header[0]) && Filled(table.CopyRow()).SequenceEqual(Filled(table.Header))))
            table.Skip(reason);
    }

    public static IEnumerable<string> Filled(IEnumerable<string> row) => row.Where(cell => cell.Length > 0);

    private static bool IsTemperature(string header) => ColumnWords.QuantityOf(header) == Quantity.Temperature;

    /// <summary>A row of words alone, of which one names a time and another a quantity.</summary>
    private static bool IsHeader(string[] row) => Filled(row).Count() > 1 && !row.Any(cell => Cells.IsNumber(cell) || DateText.TryParse(cell, out _)) && !row[0].EndsWith(':')
        && Array.FindIndex(row, cell => ColumnWords.NamesTime(cell) || Cells.Plain(cell) is "start" or "begin" or "beginn" or "from") is var time and >= 0
        && row.Where((_, column) => column != time).Any(cell => ColumnWords.QuantityOf(cell) != Quantity.Unknown || Cells.Plain(cell) == "value");

    private static bool ChangesScale(Table table, string[] row) => !row.Any(Cells.IsNumber) && row.Index().Any(
        cell => Cells.ScaleOf(cell.Item) is { } scale && table.Labels(cell.Index).Select(ColumnWords.ScaleIn).Any(own => own is not null && own != scale));
}
