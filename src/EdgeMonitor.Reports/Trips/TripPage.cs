using System.Net;
using EdgeMonitor.Core.Text;

namespace EdgeMonitor.Reports.Trips;

/// <summary>The printable report: one HTML file with no script and no outside request.</summary>
internal sealed class TripPage(TextWriter page, Trip trip)
{
    // A longer cell may wrap.
    private const int ShortCellLength = 24;

    private readonly TripWording _wording = new(trip);

    public void Write(string title, IReadOnlyList<SensorRecord> sensors, Ticket ticket)
    {
        using var style = new StreamReader(typeof(TripPage).Assembly.GetManifestResourceStream("trip.css")!);
        page.Write(
            $"""
            <!doctype html>
            <html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>{Text(title)}</title><style>{style.ReadToEnd()}</style>
            <h1>{Text(title)}</h1>
            <p class="quiet">{Text(_wording.Period(sensors))}</p>
            """
        );
        if (trip.Missing.Any())
        {
            var missing = Text(_wording.MissingSensors);
            page.Write($"""<p><span class="verdict bad">No readings</span> in this period from {missing}</p>""");
        }

        if (_wording.UnrecordedRules(sensors) is { } caveat)
            page.Write($"<p>{Text(caveat)}</p>");
        foreach (var table in _wording.Overview(sensors, ticket))
            Write(table);
        foreach (var sensor in sensors)
            Write(sensor);
        var notes = trip.Provenance.Concat(trip.Chains).Prepend(TripWording.Method);
        page.Write($"<footer>{string.Concat(notes.Select(line => $"<p>{Text(line)}</p>"))}</footer></html>");
    }

    private static string Text(string text) => WebUtility.HtmlEncode(PlainText.OneLine(text));

    private static string Markup(Figure figure) =>
        $"<div><dt>{figure.Label}</dt><dd>{Text(figure.Value)}</dd>"
        + $"<dd class=\"quiet\">{Text(figure.Detail)}</dd></div>";

    private static string Cell(string text)
    {
        if (text.Length > ShortCellLength)
            return $"<td class=\"long\">{Text(text)}";
        return $"<td>{Text(text)}";
    }

    private void Write(SensorRecord sensor)
    {
        var (verdict, standing) = TripWording.VerdictOn([sensor]);
        var tone = standing switch
        {
            Standing.Good => "good",
            Standing.Bad => "bad",
            _ => "",
        };
        var heading = $"<h2>{Text(sensor.Name)} <span class=\"verdict {tone}\">{verdict}</span></h2>";
        page.Write(
            $"""
            <section><div class="top">{heading}<p class="quiet">{Text(TripWording.RulesOf(sensor))}</p>
            <dl>{string.Concat(_wording.Figures(sensor).Select(Markup))}</dl>
            {SvgChart.Draw(sensor, trip.Zone)}
            <p class="quiet key"><i class="limit"></i>limit <i class="out"></i>out of range
            <i class="gap"></i>gap <i class="defrost"></i>defrost</p></div>
            """
        );
        foreach (var table in _wording.Details(sensor))
            Write(table);
        page.Write("</section>");
    }

    private void Write(Table table)
    {
        if (table.Count == 0)
            return;
        if (table.Caption is not null)
            page.Write($"<h3>{table.Caption}</h3>");
        page.Write($"<table><thead><tr>{string.Concat(table.Headers.Select(header => $"<th>{header}"))}<tbody>");
        foreach (var row in table.Rows)
            page.Write($"<tr>{string.Concat(row.Select(Cell))}\n");
        page.Write("</table>");
        if (table.Remainder is { } remainder)
            page.Write($"<p class=\"quiet\">{remainder}</p>");
    }
}
