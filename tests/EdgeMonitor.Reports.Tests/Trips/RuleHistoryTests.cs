using EdgeMonitor.Reports.Trips;
using static EdgeMonitor.Reports.Tests.Trips.TripRig;

namespace EdgeMonitor.Reports.Tests.Trips;

public class RuleHistoryTests
{
    private const string Strict = "match: t1, limits: [{ above: 4 }]";
    private const string Lax = "match: t1, limits: [{ above: 8 }]";

    [Theory]
    [InlineData(Strict, Lax, 25, 25, 35)]
    [InlineData(Strict, Lax, 30, 30, 30)]
    [InlineData(Lax, Strict, 25, 35, 25)]
    [InlineData("match: t1", Lax, 20, 0, 40)]
    public void Each_minute_is_judged_by_the_limit_of_that_minute(
        string before,
        string after,
        int changedAt,
        int outside,
        int inside
    )
    {
        var record = HourAtSix(Judged("match: t1, limits: [{ below: 7 }]", (0, before), (changedAt, after)));

        Assert.Equal(outside * 60, record.Excursions.Sum(excursion => excursion.Spell.Seconds));
        Assert.Equal(inside * 60, record.InRangeSeconds);
        Assert.Equal(At(changedAt).ToUnixTimeMilliseconds(), record.Rules[1].Spell.Start);
    }

    [Fact]
    public void A_change_of_calibration_is_listed_and_one_to_another_sensor_is_not()
    {
        const string Others = "match: [t1, t2], limits: [{ above: 8 }]";
        const string Calibrated = "match: probe-7, alias: t1, offset: -0.4, limits: [{ above: 8 }]";

        var record = HourAtSix(Judged(Lax, (0, Lax), (10, Others), (20, Calibrated)));

        Assert.Equal(["none", "-0.4 °C"], record.Rules.Select(rule => rule.Calibration));
    }

    [Fact]
    public void The_present_rules_stand_in_where_none_are_stored_and_the_report_says_so()
    {
        var trip = Judged(Strict, (40, Lax));

        var record = HourAtSix(trip);

        Assert.Equal(20 * 60, record.InRangeSeconds);
        Assert.Contains("from 2026-01-05 06:00 to 2026-01-05 06:40", new TripWording(trip).UnrecordedRules([record]));
    }

    [Fact]
    public void The_stored_form_stays_readable()
    {
        const string Stored = """
            [{"match":["t*"],"sensors":[{"id":"p7","name":"t1","offset_kelvin":0.5}],"unit":"°F","offset_kelvin":0,
              "limits":[{"side":"High","celsius":5,"inclusive":true,"delay_seconds":600,"severity":"Critical","measure":"Air"}]}]
            """;

        var rule = Assert.Single(RuleText.Read(Stored)!);

        Assert.Equal("at or above 41 °F for 10 min", new AppliedRule(default, rule).Limits);
        Assert.Null(RuleText.Read("""[{"match":["t*"]}]"""));
        Assert.Null(RuleText.Read(""));
    }

    private static SensorRecord HourAtSix(Trip trip)
    {
        trip.Record("t1", minutes: 60, every: 10, _ => 6);
        return Assert.Single(trip.Records());
    }
}
