using PdfSharp.Drawing;

namespace EdgeMonitor.Reports.Trips.Pdf;

/// <summary>Draws the readings of some sensors across a sheet, with a key.</summary>
/// <param name="sensors">No more than there are <see cref="Palette.Lines"/>.</param>
internal sealed class PdfChart(Sheet sheet, IReadOnlyList<SensorRecord> sensors, TimeZoneInfo zone)
{
    private const double AxisWidth = 28;
    private const double Width = Sheet.Width - AxisWidth;
    private const double Height = 140;
    private const double SpaceAbove = 16;
    private const double LabelGap = 3;
    private const double HalfLabelWidth = 22;
    private const double SwatchSize = 7;
    private const double LongestKeyName = 70;

    private readonly ChartLayout _layout = new(sensors, Width, Height);

    private XGraphics Graphics => sheet.Graphics;

    public void Draw(IReadOnlyList<Stop> stops)
    {
        sheet.Y += SpaceAbove;
        var outside = Graphics.Save();
        Graphics.TranslateTransform(Sheet.Left + AxisWidth, sheet.Y);
        Shade(_layout.Gaps, Palette.Gap);
        Shade(_layout.Excursions, Palette.OutOfRange);
        DrawAxes();
        XPen dashed = new(Palette.Limit, 0.8) { DashStyle = XDashStyle.Dash };
        foreach (var (from, to, y) in _layout.Limits)
            Graphics.DrawLine(dashed, from, y, to, y);
        foreach (var x in _layout.Defrosts)
        {
            Graphics.DrawPolygon(
                new XSolidBrush(Palette.Defrost),
                [new(x, 5), new(x - 2, 0), new(x + 2, 0)],
                XFillMode.Winding
            );
        }
        DrawStops(stops);
        foreach (var (sensor, colour) in sensors.Zip(Palette.Lines))
            DrawLine(sensor, colour);
        Graphics.Restore(outside);

        sheet.Y += Height + Sheet.LineHeight(Typeface.Small) + (2 * LabelGap);
        DrawKey();
    }

    private void Shade(IEnumerable<(int X, int Width)> bands, XColor colour)
    {
        foreach (var (x, width) in bands)
            Graphics.DrawRectangle(new XSolidBrush(colour), x, 0, width, Height);
    }

    private void DrawAxes()
    {
        XPen grid = new(Palette.Grid, 0.5);
        Label(sensors[0].Rule.Unit.Symbol, -LabelGap, -LabelGap, XStringFormats.BottomRight);
        foreach (var (y, label) in _layout.ValueTicks())
        {
            Graphics.DrawLine(grid, 0, y, Width, y);
            Label(label, -LabelGap, y, XStringFormats.CenterRight);
        }

        foreach (var (x, label) in _layout.TimeTicks(zone))
        {
            Graphics.DrawLine(grid, x, 0, x, Height);
            Label(label, Math.Min(x, Width - HalfLabelWidth), Height + LabelGap, XStringFormats.TopCenter);
        }
    }

    /// <summary>Each has its number, unless the one before is too close.</summary>
    private void DrawStops(IReadOnlyList<Stop> stops)
    {
        const double NumberWidth = 10;
        XPen dotted = new(Palette.Quiet, 0.5) { DashStyle = XDashStyle.Dot };
        var numberedAt = double.NegativeInfinity;
        foreach (var (index, stop) in stops.Index())
        {
            var x = _layout.X(stop.Time.ToUnixTimeMilliseconds());
            if (x is < 0 or > Width)
                continue;
            Graphics.DrawLine(dotted, x, 0, x, Height);
            if (x - numberedAt < NumberWidth)
                continue;
            Label($"{index + 1}", x, -1, XStringFormats.BottomCenter);
            numberedAt = x;
        }
    }

    private void DrawLine(SensorRecord sensor, XColor colour)
    {
        XPen pen = new(colour, 0.8) { LineJoin = XLineJoin.Round, LineCap = XLineCap.Round };
        foreach (var piece in _layout.Line(sensor))
        {
            // The first point is doubled, so that a lone reading shows as a dot.
            XPoint[] points = [.. piece.Prepend(piece[0]).Select(point => new XPoint(point.X, point.Y))];
            Graphics.DrawLines(pen, points);
        }
    }

    private void DrawKey()
    {
        List<(string Name, XColor Colour)> entries =
        [
            ("limit", Palette.Limit),
            ("out of range", Palette.OutOfRange),
            ("gap", Palette.Gap),
            ("defrost", Palette.Defrost),
        ];
        if (sensors.Count > 1)
            entries.InsertRange(0, sensors.Select(sensor => sensor.Name).Zip(Palette.Lines));

        var x = Sheet.Left + AxisWidth;
        foreach (var (name, colour) in entries)
        {
            var text = sheet.Wrap(name, Typeface.Small, LongestKeyName, mostLines: 1);
            var width = sheet.Measure(text[0], Typeface.Small) + (2 * SwatchSize) + LabelGap;
            if (x + width > Sheet.Left + Sheet.Width)
            {
                x = Sheet.Left + AxisWidth;
                sheet.Y += Sheet.LineHeight(Typeface.Small);
            }

            Graphics.DrawRectangle(new XSolidBrush(colour), x, sheet.Y + 1, SwatchSize, SwatchSize);
            sheet.Draw(text, Typeface.Small, Palette.Quiet, x + SwatchSize + LabelGap, sheet.Y);
            x += width;
        }

        sheet.Y += Sheet.LineHeight(Typeface.Small);
    }

    private void Label(string text, double x, double y, XStringFormat anchor) =>
        Graphics.DrawString(text, Typeface.Small, new XSolidBrush(Palette.Quiet), x, y, anchor);
}
