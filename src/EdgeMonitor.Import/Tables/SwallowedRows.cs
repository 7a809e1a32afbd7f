using EdgeMonitor.Import.Parsing;

namespace EdgeMonitor.Import.Tables;

/// <summary>Tells a remark that has line breaks from whole rows that lie between two stray quotes.</summary>
internal static class SwallowedRows
{
    /// <param name="text">A row of several lines, as the file has it.</param>
    public static bool AreIn(string text, TableShape shape)
    {
        if (shape.Sample is not [var model, ..])
            return false;
        var values = model.Index().Where(cell => IsValue(cell.Item)).Select(cell => cell.Index).ToList();
        return values.Count > 0 && text.Split(['\r', '\n']).Count(IsWholeRow) > 1;

        bool IsWholeRow(string line)
        {
            var cells = Cells.Split(line, shape.Separator);
            return values.TrueForAll(column => column < cells.Length && IsValue(cells[column]));
        }
    }

    private static bool IsValue(string cell) => Cells.IsNumber(cell) || DateText.TryParse(cell, out _);
}
