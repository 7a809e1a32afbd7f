using PdfSharp.Drawing;

namespace EdgeMonitor.Reports.Trips.Pdf;

/// <summary>Draws a table across a sheet. Long cells wrap, and the headers are repeated on a new page.</summary>
/// <param name="mostLines">Of a cell.</param>
internal sealed class PdfTable(Sheet sheet, Table table, int mostLines)
{
    private const double Gutter = 8;
    private const double Padding = 1.5;
    private const double SpaceAbove = 8;

    private readonly double[] _widths = ColumnWidths(sheet, table);

    /// <summary>Of a row with one line.</summary>
    public static double RowHeight => Sheet.LineHeight(Typeface.Body) + (2 * Padding);

    /// <summary>Of all that comes before the first row.</summary>
    public static double HeadHeight => SpaceAbove + Sheet.LineHeight(Typeface.Caption) + RowHeight;

    public void Draw()
    {
        if (table.Count == 0)
            return;
        sheet.NeedRoom(HeadHeight + RowHeight);
        sheet.Y += SpaceAbove;
        if (table.Caption is not null)
            sheet.Paragraph(table.Caption, Typeface.Caption, Palette.Ink);
        DrawHeaders();
        foreach (var row in table.Rows)
        {
            var cells = Wrap(row, Typeface.Body);
            var before = sheet.Y;
            sheet.NeedRoom(HeightOf(cells, Typeface.Body));
            var isOnNewPage = sheet.Y < before;
            if (isOnNewPage)
                DrawHeaders();
            DrawRow(cells, Typeface.Body, Palette.Ink);
        }

        if (table.Remainder is { } remainder)
            sheet.Paragraph(remainder, Typeface.Small, Palette.Quiet);
    }

    /// <summary>Narrow columns get what they need, and the wide ones share the rest.</summary>
    private static double[] ColumnWidths(Sheet sheet, Table table)
    {
        var widths = table.Headers.Select((header, column) => Wanted(header, column) + Gutter + 1).ToArray();
        var left = Sheet.Width;
        var narrowestFirst = Enumerable.Range(0, widths.Length).OrderBy(column => widths[column]).ToList();
        foreach (var (placed, column) in narrowestFirst.Index())
        {
            widths[column] = Math.Min(widths[column], left / (widths.Length - placed));
            left -= widths[column];
        }

        return [.. widths.Select(width => width + (left / widths.Length))];

        double Wanted(string header, int column) =>
            table
                .Rows.Select(row => sheet.Measure(row[column], Typeface.Body))
                .Append(sheet.Measure(header, Typeface.Small))
                .Max();
    }

    private static double HeightOf(List<List<string>> cells, XFont font) =>
        (cells.Max(lines => lines.Count) * Sheet.LineHeight(font)) + (2 * Padding);

    private List<List<string>> Wrap(string[] row, XFont font) =>
        [.. row.Zip(_widths, (cell, width) => sheet.Wrap(cell, font, width - Gutter, mostLines))];

    private void DrawHeaders() => DrawRow(Wrap(table.Headers, Typeface.Small), Typeface.Small, Palette.Quiet);

    private void DrawRow(List<List<string>> cells, XFont font, XColor colour)
    {
        var x = Sheet.Left;
        foreach (var (lines, width) in cells.Zip(_widths))
        {
            sheet.Draw(lines, font, colour, x, sheet.Y + Padding);
            x += width;
        }

        sheet.Y += HeightOf(cells, font);
        sheet.Rule(Palette.Grid, thickness: 0.5);
    }
}
