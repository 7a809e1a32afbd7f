using EdgeMonitor.Core.Text;

namespace EdgeMonitor.Reports.Trips.Pdf;

/// <summary>
/// The delivery ticket, which is always one page. Each part has a bound, and says how much it has left to the report.
/// </summary>
internal sealed class PdfTicket(Trip trip, IReadOnlyList<SensorRecord> sensors, Ticket ticket)
{
    private const string Title = "Delivery ticket";
    private const string Method =
        "In range is the share of the time with limits in which readings kept to them; "
        + "a gap does not count as in range. "
        + "report.pdf has the details. This ticket certifies nothing.";

    private const double Space = 8;
    private const int MostLimitLines = 4;
    private const int MostNotes = 3;

    private readonly TripWording _wording = new(trip);

    // Temperatures with limits come first, and of those the worst, so that none is hidden by a better one.
    private readonly List<SensorRecord> _shown =
    [
        .. sensors
            .OrderByDescending(TripWording.IsTemperature)
            .ThenByDescending(sensor => sensor.Limits.Count > 0)
            .ThenByDescending(sensor => sensor.Excursions.Sum(excursion => excursion.Spell.Seconds))
            .Take(Palette.Lines.Count),
    ];

    public void Write(Stream target)
    {
        using Sheet sheet = new($"{Title} {ticket.Reference}".TrimEnd());
        DrawHead(sheet);
        var isOfTemperatures = TripWording.IsTemperature(_shown[0]);
        var charted = _shown.FindAll(sensor => TripWording.IsTemperature(sensor) == isOfTemperatures);
        new PdfChart(sheet, charted, trip.Zone).Draw(ticket.Stops);
        new PdfTable(sheet, TimeInRange(), mostLines: 1).Draw();
        TellRest(sheet, sensors.Count - _shown.Count, "more sensor");
        sheet.Y += Space / 2;
        DrawSome(sheet, Limits(), MostLimitLines, "more change");
        DrawSome(sheet, [.. ticket.Notes.Select(note => $"Note: {note}")], MostNotes, "more note");

        var foot = Foot(sheet);
        var footTop = Sheet.Bottom - (foot.Count * Sheet.LineHeight(Typeface.Small));
        DrawStops(sheet, footTop - Space);
        sheet.Y = footTop - (Space / 2);
        sheet.Rule(Palette.Ink, thickness: 0.8);
        sheet.Draw(foot, Typeface.Small, Palette.Quiet, Sheet.Left, footTop);
        sheet.Save(target);
    }

    private static void DrawSome(Sheet sheet, List<string> texts, int most, string noun)
    {
        foreach (var text in texts.Take(most))
            sheet.Paragraph(text, Typeface.Small, Palette.Ink, mostLines: 2);
        TellRest(sheet, texts.Count - most, noun);
    }

    private static void TellRest(Sheet sheet, int count, string noun)
    {
        if (count > 0)
            sheet.Paragraph($"{Words.Count(count, noun)} in report.pdf.", Typeface.Small, Palette.Quiet);
    }

    private void DrawHead(Sheet sheet)
    {
        var verdict = TripWording.VerdictOn(sensors);
        if (verdict.Standing == Standing.Good && trip.Missing.Concat(trip.Unusable).Any())
            verdict = ("In range where recorded", Standing.Neutral);
        sheet.Headline(Title, Typeface.Title, verdict);
        sheet.Figures([
            new("Reference", ticket.Reference ?? "–"),
            new("Load", ticket.Load ?? "–"),
            new("Start", _wording.Time(ticket.Start), ticket.StartedBy is { } by ? $"by {by}" : ""),
            new("End", _wording.Time(ticket.End), $"after {Words.Duration(ticket.End - ticket.Start)}; {trip.Zone.Id}"),
        ]);
        if (trip.Missing.Any())
        {
            sheet.Paragraph(
                $"No readings from {_wording.MissingSensors}",
                Typeface.Caption,
                Palette.Limit,
                mostLines: 1
            );
        }
    }

    private Table TimeInRange()
    {
        var rows = _shown.ConvertAll<string[]>(sensor =>
            [
                sensor.Name,
                TripWording.InRangeShare(sensor),
                TripWording.OutOfRange(sensor),
                TripWording.Span(sensor.GapSeconds),
                TripWording.Show(sensor, sensor.Min.Value),
                TripWording.Show(sensor, sensor.Mean),
                TripWording.Show(sensor, sensor.Max.Value),
                $"{TripWording.Raised(sensor)}",
            ]
        );
        string[] headers = ["Sensor", "In range", "Out of range", "Gaps", "Minimum", "Mean", "Maximum", "Alarms"];
        return new("Time in range", headers, rows, rows.Count);
    }

    /// <summary>A line for each set of limits, with the sensors that had it and, after a change, since when.</summary>
    private List<string> Limits()
    {
        var sets = _shown
            .Where(sensor => sensor.Rules.Count > 1 || sensor.Limits.Count > 0)
            .SelectMany(sensor => sensor.Rules.Select((rule, index) => (sensor.Name, Text: Describe(rule, index > 0))))
            .GroupBy(set => set.Text, set => set.Name);
        return [.. sets.Select(names => $"{names.Key} ({Whose([.. names])})")];

        string Whose(string[] names) => names.Length == sensors.Count ? "all sensors" : string.Join(", ", names);
    }

    private string Describe(AppliedRule rule, bool isChange)
    {
        var text = $"Limits: {rule.Limits}";
        if (isChange)
            text = $"From {_wording.Time(rule.Spell.Start)}: {rule.Limits}";
        if (rule.Rule.OffsetKelvin != 0)
            text += $"; calibration {rule.Calibration}";
        return text;
    }

    private void DrawStops(Sheet sheet, double bottom)
    {
        if (ticket.Stops.Count == 0)
        {
            sheet.Y += Space;
            sheet.Paragraph("No stops are on record.", Typeface.Body, Palette.Quiet);
            return;
        }

        var room = bottom - sheet.Y - PdfTable.HeadHeight - Sheet.LineHeight(Typeface.Small);
        var stops = _wording.Stops(ticket, _shown[0].Rule.Unit);
        var rows = stops.Rows.Take((int)(room / PdfTable.RowHeight)).ToList();
        new PdfTable(sheet, stops with { Rows = rows, Count = rows.Count }, mostLines: 1).Draw();
        TellRest(sheet, stops.Count - rows.Count, "more stop");
    }

    private List<string> Foot(Sheet sheet)
    {
        List<string> notes = [Method, .. trip.Provenance.Take(1)];
        if (_wording.UnrecordedRules(sensors) is { } caveat)
            notes.Add(caveat);
        if (trip.LeftOut.Count > 0)
            notes.Add("report.pdf lists what was left out of the files, or is in doubt.");
        if (trip.ClockNotes.Count > 0)
            notes.Add($"Times are corrected for {Words.Count(trip.ClockNotes.Count, "step")} of the gateway's clock.");
        notes.AddRange(trip.Chains);
        if (sheet.HasStandIns || notes.Any(Typeface.NeedsStandIns))
            notes.Add(Typeface.StandInNote);
        return [.. notes.SelectMany(note => sheet.Wrap(note, Typeface.Small, Sheet.Width, mostLines: 2))];
    }
}
