using EdgeMonitor.Import.Parsing;
using EdgeMonitor.Import.Tables;
using EdgeMonitor.Import.Times;

namespace EdgeMonitor.Import.Layout;

/// <summary>A column of readings.</summary>
/// <param name="Scale">What the headers say.</param>
/// <param name="UnitColumn">The column that holds a unit in each row, if there is one.</param>
internal sealed record ValueColumn(int Index, string Name, ValueMeaning Meaning, Scale? Scale, int UnitColumn)
{
    /// <summary>The time of this column's block, where blocks stand side by side.</summary>
    public TimeColumn? Time { get; init; }

    /// <summary>Whether its headers or cells give its scale, so that no title line has a say in it.</summary>
    public bool StatesOwnScale(Table table)
    {
        var firstCell = table.SampleOf(Index).FirstOrDefault("");
        return UnitColumn >= 0
            || Meaning.Quantity == Quantity.Other
            || table.Labels(Index).Any(label => ColumnWords.ScaleIn(label) is not null)
            || (Cells.TryNumber(firstCell, mayHaveDecimalComma: true, out _, out var scale) && scale is not null);
    }
}
