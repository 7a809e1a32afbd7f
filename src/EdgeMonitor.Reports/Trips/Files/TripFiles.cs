using System.Text;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Reports.Trips.Pdf;

namespace EdgeMonitor.Reports.Trips.Files;

/// <summary>
/// Writes a report's folder. In the CSV files text is guarded against being run as a formula, and numbers stay numbers.
/// </summary>
internal static class TripFiles
{
    public const string UsualTitle = "Temperature report";
    public const string Page = "report.html";
    public const string Report = "report.pdf";
    public const string Ticket = "ticket.pdf";

    public static IReadOnlyList<string> Names { get; } =
    [Page, Report, Ticket, "summary.csv", "readings.csv", "events.csv"];

    public static void Write(string folder, string title, Trip trip, IReadOnlyList<SensorRecord> sensors, Ticket ticket)
    {
        using (var page = new StreamWriter(Path.Combine(folder, Page)))
            new TripPage(page, trip).Write(title, sensors, ticket);
        using (var file = File.Create(Path.Combine(folder, Report)))
            PdfReport.Write(file, title, trip, sensors, ticket);
        using (var file = File.Create(Path.Combine(folder, Ticket)))
            new PdfTicket(trip, sensors, ticket).Write(file);

        WriteCsv(
            folder,
            "summary.csv",
            "sensor,unit,from,to,readings,min,max,mean,mean_kinetic,"
                + "in_range_s,above_s,below_s,gap_s,excursions,gaps,defrosts",
            sensors
                .Select(sensor =>
                    (object?[])
                        [
                            sensor.Name,
                            sensor.Rule.Unit.Symbol,
                            EventRows.Timestamp(sensor.Period.Start),
                            EventRows.Timestamp(sensor.Period.End),
                            sensor.Points.Readings,
                            Shown(sensor, sensor.Min.Value),
                            Shown(sensor, sensor.Max.Value),
                            Shown(sensor, sensor.Mean),
                            Shown(sensor, sensor.MeanKinetic),
                            sensor.Limits.Count > 0 ? sensor.InRangeSeconds : null,
                            sensor.SecondsBeyond(Side.High),
                            sensor.SecondsBeyond(Side.Low),
                            sensor.GapSeconds,
                            sensor.Excursions.Count,
                            sensor.Gaps.Count,
                            sensor.Defrosts.Count(),
                        ]
                )
                .Concat(
                    trip.Missing.Concat(trip.Unusable)
                        .Select(sensor => (object?[])[sensor, null, null, null, 0, .. new object?[11]])
                )
        );
        ReadingsFile.Write(Path.Combine(folder, "readings.csv"), sensors);
        WriteCsv(folder, "events.csv", EventRows.Header, EventRows.Of(trip, sensors));
    }

    private static double? Shown(SensorRecord sensor, double? celsius) => sensor.Rule.Unit.FromCelsius(celsius);

    private static void WriteCsv(string folder, string name, string header, IEnumerable<object?[]> rows)
    {
        // Without the byte-order mark, Excel garbles °C.
        using var csv = new StreamWriter(Path.Combine(folder, name), append: false, Encoding.UTF8) { NewLine = "\n" };
        csv.WriteLine(header);
        foreach (var row in rows)
        {
            csv.WriteLine(
                string.Join(
                    ',',
                    row.Select(cell =>
                        cell switch
                        {
                            string text => PlainText.CsvCell(text),
                            double number => $"{Math.Round(number, 4) + 0}",
                            _ => $"{cell}",
                        }
                    )
                )
            );
        }
    }
}
