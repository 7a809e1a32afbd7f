using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Spooling;

namespace EdgeMonitor.Reports.Trips.Files;

/// <summary>The rows of <c>events.csv</c>: sensor by sensor in order of time, then the clock's steps.</summary>
internal static class EventRows
{
    public const string Header = "time,sensor,what,end,duration_s,peak,by,message";

    public static IEnumerable<object?[]> Of(Trip trip, IReadOnlyList<SensorRecord> sensors) =>
        sensors.SelectMany(InOrder).Concat(trip.ClockNotes.Select(ClockRow)).Select(row => row.Cells);

    public static string Timestamp(long unixMilliseconds) =>
        CloudEvent.Timestamp(DateTimeOffset.FromUnixTimeMilliseconds(unixMilliseconds));

    private static IEnumerable<Row> InOrder(SensorRecord sensor)
    {
        IEnumerable<Row>[] kinds =
        [
            sensor.Excursions.Select(excursion => ExcursionRow(sensor, excursion)),
            sensor.Rules.Skip(1).Select(rule => RuleRow(sensor, rule)),
            sensor.Gaps.Select(gap => SpellRow(sensor, "gap", gap)),
            sensor.Events.Select(happened => EventRow(sensor, happened)),
        ];
        return Sequences.Merge(kinds, row => row.Time);
    }

    private static Row ExcursionRow(SensorRecord sensor, Excursion excursion) =>
        SpellRow(sensor, excursion.SideWord, excursion.Spell) with
        {
            Peak = sensor.Rule.Unit.FromCelsius(excursion.Peak),
        };

    private static Row SpellRow(SensorRecord sensor, string what, Spell spell) =>
        new(spell.Start, sensor.Name, what) { End = Timestamp(spell.End), Seconds = spell.Seconds };

    private static Row RuleRow(SensorRecord sensor, AppliedRule rule) =>
        new(rule.Spell.Start, sensor.Name, "rules changed")
        {
            Message = $"limits: {rule.Limits}; calibration: {rule.Calibration}",
        };

    private static Row EventRow(SensorRecord sensor, MonitorEvent happened)
    {
        var what = $"{happened.Kind} {happened.Facts["action"] ?? happened.PhaseWord}";
        return new(happened.Time.ToUnixTimeMilliseconds(), sensor.Name, what)
        {
            By = happened.Facts["by"],
            Message = happened.Message,
        };
    }

    private static Row ClockRow(ClockNote note) =>
        new(note.Time.ToUnixTimeMilliseconds(), Sensor: null, "clock step")
        {
            Seconds = note.Step.TotalSeconds,
            Message = note.Text,
        };

    private sealed record Row(long Time, string? Sensor, string What)
    {
        public string? End { get; init; }

        public double? Seconds { get; init; }

        public double? Peak { get; init; }

        public object? By { get; init; }

        public string? Message { get; init; }

        public object?[] Cells => [Timestamp(Time), Sensor, What, End, Seconds, Peak, By, Message];
    }
}
