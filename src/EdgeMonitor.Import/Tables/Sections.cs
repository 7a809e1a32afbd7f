using EdgeMonitor.Import.Parsing;

namespace EdgeMonitor.Import.Tables;

/// <summary>
/// Tells apart the tables that one file holds under one another: a summary, the readings, a list of alarms, a second
/// export.
/// </summary>
internal static class Sections
{
    /// <summary>
    /// The row where the table of readings starts, with its title lines; 0 if no other table is above it.
    /// </summary>
    public static int FirstRowOfReadings(List<string[]> rows)
    {
        List<(int Start, string[] Header, int Rows)> sections = [(0, [], 0)];
        var afterData = 0;
        for (var index = 0; index < rows.Count; index++)
        {
            if (rows[index].Any(cell => DateText.TryParse(cell, out _)))
            {
                // Dated settings, such as "Start:", must not outweigh a short table.
                if (!rows[index][0].EndsWith(':'))
                    sections[^1] = sections[^1] with { Rows = sections[^1].Rows + 1 };
                afterData = index + 1;
            }
            else if (IsHeader(rows[index]))
            {
                sections.Add((afterData, rows[index], 0));
            }
        }

        // Exports that are joined end to end are one table.
        var likeliest = sections.MaxBy(section => section.Rows * Likelihood(section.Header));
        if (likeliest.Rows == 0)
            return 0;
        return sections
            .Find(section => section.Rows > 0 && Filled(section.Header).SequenceEqual(Filled(likeliest.Header)))
            .Start;
    }

    /// <summary>
    /// Called at a row without a time. If it is the header of a table with other columns or units, skips that table,
    /// whose numbers would be misread under the first header.
    /// </summary>
    public static void SkipOtherTable(Table table)
    {
        var row = table.CopyRow();
        if (!table.HasHeader || table.IsOwnHeader(row) || !(IsHeader(row) || ChangesScale(table, row)))
            return;
        var reason = $"it is under the other header on line {table.Line}";
        table.Skips.Warn(
            "a table with other columns or units starts here and is not read; to read it, save it as a file of its own"
        );
        while (table.MoveNext() && !IsOwnHeader())
            table.Skips.Add(reason);

        bool IsOwnHeader() =>
            table[0].SequenceEqual(table.Header[0]) && Filled(table.CopyRow()).SequenceEqual(Filled(table.Header));
    }

    public static IEnumerable<string> Filled(IEnumerable<string> row) => row.Where(cell => cell.Length > 0);

    private static double Likelihood(string[] header)
    {
        if (
            Filled(header).Where(cell => !IsTimeHeader(cell)).Select(ColumnWords.QuantityOf).ToList()
            is not [_, ..] said
        )
        {
            return 1;
        }
        if (said.Contains(Quantity.Temperature) && !header.Any(ColumnWords.NamesExtreme))
            return 2;
        if (said.Contains(Quantity.Unknown) || said.Contains(Quantity.Temperature))
            return 1;
        return 0.01;
    }

    private static bool IsTimeHeader(string cell) =>
        ColumnWords.NamesOnlyTime(cell) || Cells.Plain(cell) is "start" or "begin" or "beginn";

    /// <summary>
    /// A row of words alone that names a time. A remark such as "Time adjusted" or "Start" among the readings is none.
    /// </summary>
    private static bool IsHeader(string[] row) =>
        Filled(row).Count() > 1
        && !row.Any(cell => Cells.IsNumber(cell) || DateText.TryParse(cell, out _))
        && !row[0].EndsWith(':')
        && !Zones.NamesZone(row[0])
        && (
            row.Any(ColumnWords.NamesOnlyTime)
            || (row.Any(IsTimeHeader) && Filled(row).Count() > 2)
            || (
                row.Any(ColumnWords.NamesTime)
                && row.Any(cell => !ColumnWords.NamesTime(cell) && ColumnWords.ScaleIn(cell) is not null)
            )
        );

    private static bool ChangesScale(Table table, string[] row) =>
        !row.Any(Cells.IsNumber)
        && row.Index()
            .Any(cell =>
                Cells.ScaleOf(cell.Item) is { } scale
                && table.Labels(cell.Index).Select(ColumnWords.ScaleIn).Any(own => own is not null && own != scale)
            );
}
