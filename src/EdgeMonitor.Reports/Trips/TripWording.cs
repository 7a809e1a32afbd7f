using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Spooling;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Detection.ColdChain.Basics;

namespace EdgeMonitor.Reports.Trips;

internal enum Standing
{
    Neutral,
    Good,
    Bad,
}

internal sealed record Figure(string Label, string Value, string Detail = "");

/// <param name="Count">How many rows there are in all, of which <paramref name="Rows"/> are shown.</param>
internal sealed record Table(string? Caption, string[] Headers, IReadOnlyList<string[]> Rows, int Count)
{
    public string? Remainder => Count > Rows.Count ? $"{Count - Rows.Count:N0} more are in events.csv." : null;
}

/// <summary>What a report says, as plain text, for both the page and the PDF files.</summary>
internal sealed class TripWording(Trip trip)
{
    public const string Method =
        "A reading stands for the time until the next. More than four usual intervals, two minutes and any configured "
        + "silence is a gap, as is the time of a skipped reading. A gap counts as neither in nor out of range. "
        + "Means are weighted by time; the mean kinetic temperature uses ΔH = 83.144 kJ/mol. "
        + "An excursion is any run of readings beyond a limit, while an alarm also needs the limit's delay. "
        + "This report certifies nothing.";

    private const string Unknown = "–";

    // The CSV files have every row.
    private const int RowsShown = 40;

    public string MissingSensors => string.Join(", ", trip.Missing);

    public static string Show(SensorRecord sensor, double? celsius) => Show(sensor.Rule.Unit, celsius);

    public static bool IsTemperature(SensorRecord sensor) => !sensor.Rule.Unit.IsPlain;

    public static string Span(double seconds) => seconds > 0 ? Words.Duration(seconds) : "none";

    public static int Raised(SensorRecord sensor) => sensor.Alarms.Count(alarm => alarm.Phase != Phase.Cleared);

    public static string OutOfRange(SensorRecord sensor)
    {
        if (sensor.Limits.Count == 0)
            return "no limits";
        return Span(sensor.SecondsBeyond(Side.High) + sensor.SecondsBeyond(Side.Low));
    }

    public static string InRangeShare(SensorRecord sensor)
    {
        if (sensor.Limits.Count == 0)
            return Unknown;

        // Rounded down, so that a short excursion never shows as 100%.
        var whole = Math.Max(1e-9, sensor.CoveredSeconds - sensor.UnjudgedSeconds + sensor.GapSeconds);
        var perMille = Math.Floor(1000 * sensor.InRangeSeconds / whole);
        return $"{perMille / 10:0.#}%";
    }

    public static (string Words, Standing Standing) VerdictOn(IReadOnlyList<SensorRecord> sensors)
    {
        var judged = sensors.Where(sensor => sensor.Limits.Count > 0).ToList();
        if (judged.Count == 0)
            return ("No limits set", Standing.Neutral);
        if (judged.Sum(sensor => sensor.Excursions.Count) is > 0 and var excursions)
            return (Words.Count(excursions, "excursion"), Standing.Bad);
        if (judged.Any(sensor => sensor.Gaps.Count > 0 || sensor.SkippedReadings > 0))
            return ("In range where recorded", Standing.Neutral);
        if (judged.Any(sensor => sensor.UnjudgedSeconds > 0))
            return ("In range while limits were set", Standing.Neutral);
        return ("In range throughout", Standing.Good);
    }

    public static string RulesOf(SensorRecord sensor)
    {
        if (sensor.Rules is not [var only])
            return "The limits or the calibration changed in this period.";
        List<string> parts = [];
        if (only.Rule.Limits.Count > 0)
            parts.Add($"Limits: {only.Limits}");
        if (only.Rule.OffsetKelvin != 0)
            parts.Add($"Calibration: {only.Calibration}");
        return string.Join(". ", parts);
    }

    public string Period(IReadOnlyList<SensorRecord> sensors)
    {
        var start = Time(sensors.Min(sensor => sensor.Period.Start));
        var end = Time(sensors.Max(sensor => sensor.Period.End));
        return $"{start} to {end}, times in {trip.Zone.Id}";
    }

    public IEnumerable<Table> Overview(IReadOnlyList<SensorRecord> sensors, Ticket ticket)
    {
        string[] delivery = [ticket.Reference ?? Unknown, ticket.Load ?? Unknown, ticket.StartedBy ?? Unknown];
        if (delivery.Any(cell => cell != Unknown))
            yield return new(null, ["Reference", "Load", "Started by"], [delivery], Count: 1);
        yield return Tabulate(
            "Left out or in doubt",
            ["What and why"],
            trip.LeftOut,
            line => [line],
            most: trip.LeftOut.Count
        );
        yield return Tabulate("Steps of the clock", ["Time", "What happened"], trip.ClockNotes, note =>
            [Time(note.Time), note.Text]
        );
        if (sensors.Count > 1)
            yield return Summary(sensors);
        yield return Tabulate("Notes", ["Note"], ticket.Notes, note => [note], most: ticket.Notes.Count);
        yield return Stops(ticket, sensors.FirstOrDefault(IsTemperature)?.Rule.Unit ?? TemperatureUnit.Celsius);
    }

    public Table Stops(Ticket ticket, TemperatureUnit unit)
    {
        string[] headers = ["No.", "Door opened", "Open for", "At opening", "Peak", "At closing", "Place"];
        return new("Stops", headers, [.. ticket.Stops.Select(Cells)], ticket.Stops.Count);

        string[] Cells(Stop stop, int index) =>
            [
                $"{index + 1}",
                Time(stop.Time),
                stop.Length is { } length ? Words.Duration(length) : "still open",
                Show(unit, stop.CelsiusAtOpening),
                Show(unit, stop.PeakCelsius),
                Show(unit, stop.CelsiusAtClosing),
                stop.Place?.ToString() ?? Unknown,
            ];
    }

    public Figure[] Figures(SensorRecord sensor)
    {
        var pace = $"{Words.Count(sensor.Points.Readings, "reading")}, every {Words.Duration(sensor.IntervalSeconds)}";
        return
        [
            new("Minimum", Show(sensor, sensor.Min.Value), Time(sensor.Min.UnixMilliseconds)),
            new("Maximum", Show(sensor, sensor.Max.Value), Time(sensor.Max.UnixMilliseconds)),
            new("Mean", Show(sensor, sensor.Mean), pace),
            new("Mean kinetic", Show(sensor, sensor.MeanKinetic)),
            InRangeFigure(sensor),
            OutOfRangeFigure(sensor),
            GapFigure(sensor),
            new("Alarms", $"{Raised(sensor)}", Words.Count(sensor.Defrosts.Count(), "defrost")),
        ];
    }

    public IEnumerable<Table> Details(SensorRecord sensor)
    {
        if (sensor.Rules.Count > 1)
        {
            yield return Tabulate("Limits and calibration", ["From", "Limits", "Calibration"], sensor.Rules, rule =>
                [Time(rule.Spell.Start), rule.Limits, rule.Calibration]
            );
        }

        yield return Tabulate("Alarms", ["Time", "Alarm", "Severity", "Message"], sensor.Alarms, alarm =>
            [Time(alarm.Time), $"{alarm.Kind} {alarm.PhaseWord}", alarm.SeverityWord, alarm.Message]
        );
        yield return Tabulate(
            "Acknowledgements and shelving",
            ["Time", "Alarm", "Action", "By", "Note"],
            sensor.Actions,
            action =>
                [
                    Time(action.Time),
                    action.Kind,
                    $"{action.Facts["action"]}",
                    $"{action.Facts["by"]} ({action.Facts["via"]})",
                    $"{action.Facts["note"]}",
                ]
        );
        yield return Excursions(sensor);
        yield return Tabulate("Gaps", ["From", "To", "Length"], sensor.Gaps, gap =>
            [Time(gap.Start), Time(gap.End), Words.Duration(gap.Seconds)]
        );
        yield return Tabulate("Defrosts", ["Time", "Message"], sensor.Defrosts, defrost =>
            [Time(defrost.Time), defrost.Message]
        );
    }

    /// <summary>Says for which readings the store has no rules; null if it has them for all.</summary>
    public string? UnrecordedRules(IReadOnlyList<SensorRecord> sensors)
    {
        var first = sensors.Min(sensor => sensor.Points.Spell.Start);
        var last = sensors.Max(sensor => sensor.Points.Spell.End);
        if (trip.StoredRules?.Unrecorded(new(first, last)).ToList() is not [_, ..] spells)
            return null;
        var times = string.Join(" and ", spells.Select(spell => $"from {Time(spell.Start)} to {Time(spell.End)}"));
        return $"The store has no history of rules {times}, so the limits and calibration shown for that time are "
            + "those configured now. Release 0.1 kept no such history.";
    }

    public string Time(long unixMilliseconds) => Time(DateTimeOffset.FromUnixTimeMilliseconds(unixMilliseconds));

    public string Time(DateTimeOffset time) => $"{TimeZoneInfo.ConvertTime(time, trip.Zone):yyyy-MM-dd HH:mm}";

    private static string Show(TemperatureUnit unit, double? celsius)
    {
        if (celsius is { } known)
            return unit.Show(known);
        return Unknown;
    }

    private static Figure InRangeFigure(SensorRecord sensor)
    {
        if (sensor.Limits.Count == 0)
            return new("In range", Unknown);
        var detail = Span(sensor.InRangeSeconds);
        if (sensor.UnjudgedSeconds > 0)
            detail += $"; no limits for {Span(sensor.UnjudgedSeconds)}";
        return new("In range", InRangeShare(sensor), detail);
    }

    private static Figure OutOfRangeFigure(SensorRecord sensor)
    {
        var sides = "";
        if (sensor.Excursions.Count > 0)
            sides = $"above {Span(sensor.SecondsBeyond(Side.High))}, below {Span(sensor.SecondsBeyond(Side.Low))}";
        return new("Out of range", OutOfRange(sensor), sides);
    }

    private static Figure GapFigure(SensorRecord sensor)
    {
        var count = "";
        if (sensor.Gaps.Count > 0)
            count = Words.Count(sensor.Gaps.Count, "gap");
        if (sensor.SkippedReadings > 0)
        {
            count =
                $"{Words.Count(sensor.Gaps.Count, "gap")}, {Words.Count(sensor.SkippedReadings, "reading")} skipped";
        }
        return new("Gaps", Span(sensor.GapSeconds), count);
    }

    private static Table Summary(IReadOnlyList<SensorRecord> sensors) =>
        Tabulate(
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

    private static Table Tabulate<T>(
        string? caption,
        string[] headers,
        IEnumerable<T> rows,
        Func<T, string[]> cells,
        int most = RowsShown
    ) => new(caption, headers, [.. rows.Take(most).Select(cells)], rows.Count());

    private Table Excursions(SensorRecord sensor)
    {
        var caption = "Excursions";
        var excursions = sensor.Excursions.AsEnumerable();
        if (sensor.Excursions.Count > RowsShown)
        {
            caption = "Longest excursions";
            excursions = Sequences.Greatest(excursions, RowsShown, excursion => excursion.Spell.Milliseconds);
        }

        var shown = Tabulate(caption, ["From", "To", "Length", "Side", "Peak"], excursions, excursion =>
            [
                Time(excursion.Spell.Start),
                Time(excursion.Spell.End),
                Words.Duration(excursion.Spell.Seconds),
                excursion.SideWord,
                Show(sensor, excursion.Peak),
            ]
        );
        return shown with { Count = sensor.Excursions.Count };
    }
}
