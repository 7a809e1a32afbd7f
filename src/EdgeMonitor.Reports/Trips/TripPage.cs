using System.Net;
using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Detection.ColdChain;
using EdgeMonitor.Detection.ColdChain.Rules;

namespace EdgeMonitor.Reports.Trips;

/// <summary>The printable report: one HTML file with no script and no outside request.</summary>
internal sealed class TripPage(TextWriter page, Trip trip)
{
    // The CSV files have every row.
    private const int RowsShown = 40;

    // A longer cell may wrap.
    private const int ShortCellLength = 24;

    public void Write(string title, IReadOnlyList<SensorRecord> sensors)
    {
        using var style = new StreamReader(typeof(TripPage).Assembly.GetManifestResourceStream("trip.css")!);
        var start = Time(sensors.Min(sensor => sensor.Period.Start));
        var end = Time(sensors.Max(sensor => sensor.Period.End));
        page.Write(
            $"""
            <!doctype html>
            <html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>{Text(title)}</title><style>{style.ReadToEnd()}</style>
            <h1>{Text(title)}</h1>
            <p class="quiet">{start} to {end}, times in {Text(trip.Zone.Id)}</p>
            """
        );
        if (trip.Missing.Any())
        {
            page.Write(
                $"""<p><span class="verdict bad">No readings</span> in this period from {Text(string.Join(", ", trip.Missing))}</p>"""
            );
        }
        Table("Steps of the clock", ["Time", "What happened"], trip.ClockNotes, note => [Time(note.Time), note.Text]);
        if (sensors.Count > 1)
        {
            Table(
                null,
                ["Sensor", "Minimum", "Mean", "Maximum", "Mean kinetic", "Out of range", "Alarms", "Gaps"],
                sensors,
                sensor =>
                    [
                        sensor.Name,
                        Show(sensor, sensor.Min.Value),
                        Show(sensor, sensor.Mean),
                        Show(sensor, sensor.Max.Value),
                        Show(sensor, sensor.MeanKinetic),
                        OutOfRange(sensor),
                        $"{Raised(sensor)}",
                        Span(sensor.GapSeconds),
                    ],
                most: sensors.Count
            );
        }

        foreach (var sensor in sensors)
            WriteSensor(sensor);
        var provenance = string.Concat(trip.Provenance.Select(line => $"<p>{Text(line)}</p>"));
        page.Write(
            $"""
            <footer><p>A reading stands for the time until the next. More than four usual intervals, two minutes and any configured silence is a gap, which counts as neither in nor out of range.
            Means are weighted by time; the mean kinetic temperature uses ΔH = 83.144 kJ/mol. An excursion is any run of readings beyond a limit, while an alarm also needs the limit's delay.
            This report certifies nothing.</p>{provenance}</footer></html>
            """
        );
    }

    private static string Text(string text) => WebUtility.HtmlEncode(PlainText.OneLine(text));

    private static string Show(SensorRecord sensor, double? celsius)
    {
        if (celsius is { } known)
            return sensor.Rule.Unit.Show(known);
        return "–";
    }

    private static string Span(double seconds) => seconds > 0 ? Words.Duration(seconds) : "none";

    private static int Raised(SensorRecord sensor) => sensor.Alarms.Count(alarm => alarm.Phase == Phase.Raised);

    private static string OutOfRange(SensorRecord sensor)
    {
        if (sensor.Limits.Count == 0)
            return "no limits";
        return Span(sensor.CoveredSeconds - sensor.InRangeSeconds);
    }

    private static string Describe(Limit limit, SensorRule rule)
    {
        var text = limit.Describe(rule.Unit);
        if (limit.Delay > TimeSpan.Zero)
            text += $" for {Words.Duration(limit.Delay)}";
        if (limit.Measure != Measure.Air)
            text += $" ({limit.Measure})";
        return text;
    }

    private static (string Words, string Tone) VerdictOn(SensorRecord sensor) =>
        sensor switch
        {
            { Limits.Count: 0 } => ("No limits set", ""),
            { Excursions.Count: > 0 } => (Words.Count(sensor.Excursions.Count, "excursion"), "bad"),
            { Gaps.Count: > 0 } => ("In range where recorded", ""),
            _ => ("In range throughout", "good"),
        };

    private static string Figure(string label, string value, string detail = "") =>
        $"<div><dt>{label}</dt><dd>{Text(value)}</dd><dd class=\"quiet\">{Text(detail)}</dd></div>";

    private static string InRangeFigure(SensorRecord sensor)
    {
        if (sensor.Limits.Count == 0)
            return Figure("In range", "–");

        // Rounded down, so that a short excursion never shows as 100%.
        var perMille = Math.Floor(
            1000 * sensor.InRangeSeconds / Math.Max(1e-9, sensor.CoveredSeconds + sensor.GapSeconds)
        );
        return Figure("In range", $"{perMille / 10:0.#}%", Span(sensor.InRangeSeconds));
    }

    private static string OutOfRangeFigure(SensorRecord sensor)
    {
        var sides = "";
        if (sensor.Excursions.Count > 0)
            sides = $"above {Span(sensor.SecondsBeyond(Side.High))}, below {Span(sensor.SecondsBeyond(Side.Low))}";
        return Figure("Out of range", OutOfRange(sensor), sides);
    }

    private static string GapFigure(SensorRecord sensor)
    {
        var count = "";
        if (sensor.Gaps.Count > 0)
            count = Words.Count(sensor.Gaps.Count, "gap");
        return Figure("Gaps", Span(sensor.GapSeconds), count);
    }

    private static string Cell(string text)
    {
        if (text.Length > ShortCellLength)
            return $"<td class=\"long\">{Text(text)}";
        return $"<td>{Text(text)}";
    }

    private string Figures(SensorRecord sensor)
    {
        var pace = $"{Words.Count(sensor.Points.Length, "reading")}, every {Words.Duration(sensor.IntervalSeconds)}";
        return string.Concat(
            Figure("Minimum", Show(sensor, sensor.Min.Value), Time(sensor.Min.UnixMilliseconds)),
            Figure("Maximum", Show(sensor, sensor.Max.Value), Time(sensor.Max.UnixMilliseconds)),
            Figure("Mean", Show(sensor, sensor.Mean), pace),
            Figure("Mean kinetic", Show(sensor, sensor.MeanKinetic)),
            InRangeFigure(sensor),
            OutOfRangeFigure(sensor),
            GapFigure(sensor),
            Figure("Alarms", $"{Raised(sensor)}", Words.Count(sensor.Defrosts.Count(), "defrost"))
        );
    }

    private void WriteSensor(SensorRecord sensor)
    {
        var limits = Text(string.Join("; ", sensor.Rule.Limits.Select(limit => Describe(limit, sensor.Rule))));
        if (limits.Length > 0)
            limits = $"Limits: {limits}";
        var (verdict, tone) = VerdictOn(sensor);
        var heading = $"<h2>{Text(sensor.Name)} <span class=\"verdict {tone}\">{verdict}</span></h2>";
        page.Write(
            $"""
            <section><div class="top">{heading}<p class="quiet">{limits}</p>
            <dl>{Figures(sensor)}</dl>
            {TripChart.Draw(sensor, trip.Zone)}
            <p class="quiet key"><i class="limit"></i>limit <i class="out"></i>out of range <i class="gap"></i>gap <i class="defrost"></i>defrost</p></div>
            """
        );
        Table("Alarms", ["Time", "Alarm", "Severity", "Message"], sensor.Alarms, alarm =>
            [Time(alarm.Time), $"{alarm.Kind} {alarm.PhaseWord}", alarm.SeverityWord, alarm.Message]
        );
        Table("Acknowledgements and shelving", ["Time", "Alarm", "Action", "By", "Note"], sensor.Actions, action =>
            [
                Time(action.Time),
                action.Kind,
                $"{action.Facts["action"]}",
                $"{action.Facts["by"]} ({action.Facts["via"]})",
                $"{action.Facts["note"]}",
            ]
        );
        WriteExcursions(sensor);
        Table("Gaps", ["From", "To", "Length"], sensor.Gaps, gap =>
            [Time(gap.Start), Time(gap.End), Words.Duration(gap.Seconds)]
        );
        Table("Defrosts", ["Time", "Message"], sensor.Defrosts, defrost => [Time(defrost.Time), defrost.Message]);
        page.Write("</section>");
    }

    private void WriteExcursions(SensorRecord sensor)
    {
        var caption = "Excursions";
        var excursions = sensor.Excursions.AsEnumerable();
        if (sensor.Excursions.Count > RowsShown)
        {
            caption = "Longest excursions";
            excursions = excursions.OrderByDescending(excursion => excursion.Spell.Seconds);
        }

        Table(caption, ["From", "To", "Length", "Side", "Peak"], excursions, excursion =>
            [
                Time(excursion.Spell.Start),
                Time(excursion.Spell.End),
                Words.Duration(excursion.Spell.Seconds),
                excursion.SideWord,
                Show(sensor, excursion.Peak),
            ]
        );
    }

    private void Table<T>(
        string? caption,
        string[] headers,
        IEnumerable<T> rows,
        Func<T, string[]> cells,
        int most = RowsShown
    )
    {
        var count = rows.Count();
        if (count == 0)
            return;
        if (caption is not null)
            page.Write($"<h3>{caption}</h3>");
        page.Write($"<table><thead><tr>{string.Concat(headers.Select(header => $"<th>{header}"))}<tbody>");
        foreach (var row in rows.Take(most))
            page.Write($"<tr>{string.Concat(cells(row).Select(Cell))}\n");
        page.Write("</table>");
        if (count > most)
            page.Write($"<p class=\"quiet\">{count - most:N0} more are in events.csv.</p>");
    }

    private string Time(long unixMilliseconds) => Time(DateTimeOffset.FromUnixTimeMilliseconds(unixMilliseconds));

    private string Time(DateTimeOffset time) => $"{TimeZoneInfo.ConvertTime(time, trip.Zone):yyyy-MM-dd HH:mm}";
}
