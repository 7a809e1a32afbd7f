namespace EdgeMonitor.Reports.Trips.Pdf;

/// <summary>The whole report as PDF. It says what <see cref="TripPage"/> says.</summary>
internal static class PdfReport
{
    private const double SectionSpace = 14;

    /// <summary>A sensor's heading, figures and chart, which stay together.</summary>
    private const double SectionTopHeight = 360;

    /// <summary>So that any row fits on a page.</summary>
    private const int MostCellLines = 40;

    private const int FiguresInRow = 4;

    public static void Write(Stream target, string title, Trip trip, IReadOnlyList<SensorRecord> sensors, Ticket ticket)
    {
        TripWording wording = new(trip);
        using Sheet sheet = new(title);
        sheet.Paragraph(title, Typeface.Title, Palette.Ink);
        sheet.Paragraph(wording.Period(sensors), Typeface.Body, Palette.Quiet);
        if (trip.Missing.Any())
        {
            sheet.Paragraph(
                $"No readings in this period from {wording.MissingSensors}",
                Typeface.Caption,
                Palette.Limit
            );
        }
        if (wording.UnrecordedRules(sensors) is { } caveat)
            sheet.Paragraph(caveat, Typeface.Body, Palette.Ink);
        Draw(sheet, wording.Overview(sensors, ticket));

        foreach (var sensor in sensors)
        {
            BeginSection(sheet, sensor);
            foreach (var row in wording.Figures(sensor).Chunk(FiguresInRow))
                sheet.Figures(row);
            new PdfChart(sheet, [sensor], trip.Zone).Draw(ticket.Stops);
            Draw(sheet, wording.Details(sensor));
        }

        sheet.Y += SectionSpace;
        foreach (var note in trip.Provenance.Concat(trip.Chains).Prepend(TripWording.Method))
            sheet.Paragraph(note, Typeface.Small, Palette.Quiet);
        if (sheet.HasStandIns)
            sheet.Paragraph(Typeface.StandInNote, Typeface.Small, Palette.Quiet);
        sheet.Save(target);
    }

    private static void BeginSection(Sheet sheet, SensorRecord sensor)
    {
        sheet.Y += SectionSpace;
        sheet.NeedRoom(SectionTopHeight);
        sheet.Rule(Palette.Ink, thickness: 1.2);
        sheet.Y += SectionSpace / 2;
        sheet.Headline(sensor.Name, Typeface.Heading, TripWording.VerdictOn([sensor]));
        sheet.Paragraph(TripWording.RulesOf(sensor), Typeface.Small, Palette.Quiet, mostLines: 4);
    }

    private static void Draw(Sheet sheet, IEnumerable<Table> tables)
    {
        foreach (var table in tables)
            new PdfTable(sheet, table, MostCellLines).Draw();
    }
}
