using System.Text;

namespace EdgeMonitor.Reports.Trips;

/// <summary>A sensor's readings as SVG, which prints sharply and needs no script.</summary>
internal sealed class TripChart
{
    private const int Width = 900;
    private const int Height = 250;
    private const int Left = 46;
    private const int Right = 10;
    private const int Top = 10;
    private const int Bottom = 26;
    private static readonly double[] MinuteSteps =
    [
        1,
        2,
        5,
        10,
        15,
        30,
        60,
        120,
        180,
        360,
        720,
        1440,
        2880,
        4320,
        10_080,
        20_160,
        43_200,
        131_400,
        525_600,
    ];

    private readonly SensorRecord _sensor;
    private readonly TimeZoneInfo _zone;
    private readonly double _low;
    private readonly double _high;
    private readonly StringBuilder _svg = new();

    private TripChart(SensorRecord sensor, TimeZoneInfo zone)
    {
        double[] extremes =
        [
            Shown(sensor, sensor.Min.Value),
            Shown(sensor, sensor.Max.Value),
            .. sensor.Limits.Select(limit => Shown(sensor, limit.Threshold)),
        ];
        var margin = Math.Max(0.5, (extremes.Max() - extremes.Min()) * 0.06);
        _sensor = sensor;
        _zone = zone;
        _low = extremes.Min() - margin;
        _high = extremes.Max() + margin;
    }

    public static string Draw(SensorRecord sensor, TimeZoneInfo zone) => new TripChart(sensor, zone).Draw();

    private static double Shown(SensorRecord sensor, double celsius) => sensor.Rule.Unit.FromCelsius(celsius);

    private string Draw()
    {
        _svg.Append($"""<svg viewBox="0 0 {Width} {Height}" role="img" aria-label="Readings over time">""");
        Shade(_sensor.Gaps, "gap");
        Shade(_sensor.Excursions.Select(excursion => excursion.Spell), "out");
        DrawAxes();
        foreach (var y in _sensor.Limits.Select(limit => Y(Shown(_sensor, limit.Threshold))).Distinct())
            _svg.Append($"""<path class="limit" d="M{Left} {y:0.#}H{Width - Right}"/>""");
        foreach (var x in _sensor.Defrosts.Select(defrost => (int)X(defrost.Time.ToUnixTimeMilliseconds())).Distinct())
            _svg.Append($"""<path class="defrost" d="M{x} {Top + 7}l-3-7h6z"/>""");
        DrawLine();
        return _svg.Append("</svg>").ToString();
    }

    private double X(long time) =>
        Left
        + (
            (Width - Left - Right)
            * (double)(time - _sensor.Period.Start)
            / Math.Max(1, _sensor.Period.End - _sensor.Period.Start)
        );

    private double Y(double shown) => Top + ((Height - Top - Bottom) * (_high - shown) / (_high - _low));

    private void Shade(IEnumerable<Spell> spells, string kind)
    {
        const int PlotHeight = Height - Top - Bottom;
        var columns = spells.Select(spell => ((int)X(spell.Start), (int)X(spell.End)));
        foreach (var (from, to) in columns.Distinct())
        {
            var width = Math.Max(1, to - from);
            _svg.Append($"""<rect class="{kind}" x="{from}" y="{Top}" width="{width}" height="{PlotHeight}"/>""");
        }
    }

    private void DrawAxes()
    {
        DrawValueAxis();
        DrawTimeAxis();
    }

    private void DrawValueAxis()
    {
        const int MostSteps = 8;
        double[] roundFactors = [1, 2, 5, 10];
        var range = _high - _low;
        var power = Math.Pow(10, Math.Floor(Math.Log10(range / 6)));
        var step = power * roundFactors.FirstOrDefault(factor => range / (power * factor) <= MostSteps, 10);
        var first = Math.Ceiling(_low / step);
        var values = Enumerable.Range(0, MostSteps + 1).Select(index => (first + index) * step);
        foreach (var value in values.Where(value => value <= _high))
        {
            var y = Y(value);
            _svg.Append($"""<path class="grid" d="M{Left} {y:0.#}H{Width - Right}"/>""");

            // Adding zero turns -0 into 0.
            _svg.Append($"""<text x="{Left - 6}" y="{y + 4:0.#}" text-anchor="end">{value + 0:G6}</text>""");
        }
    }

    private void DrawTimeAxis()
    {
        const int MostSteps = 7;
        var period = _sensor.Period;
        var periodMinutes = period.Seconds / 60;
        var tickMinutes = MinuteSteps.FirstOrDefault(minutes => periodMinutes / minutes <= MostSteps, periodMinutes);
        var tick = (long)(tickMinutes * TimeSpan.MillisecondsPerMinute);
        var offset = (long)_zone.GetUtcOffset(DateTimeOffset.FromUnixTimeMilliseconds(period.Start)).TotalMilliseconds;
        var ticksBefore = (period.Start + offset) / tick;
        for (var time = ((ticksBefore + 1) * tick) - offset; time < period.End; time += tick)
        {
            var local = TimeZoneInfo.ConvertTime(DateTimeOffset.FromUnixTimeMilliseconds(time), _zone);
            var label =
                tick >= TimeSpan.MillisecondsPerDay ? $"{local.AddHours(2):yyyy-MM-dd}" : $"{local:d MMM HH:mm}";
            var x = X(time);
            var labelX = Math.Min(x, Width - 42);
            _svg.Append($"""<path class="grid" d="M{x:0.#} {Top}V{Height - Bottom}"/>""");
            _svg.Append($"""<text x="{labelX:0.#}" y="{Height - 8}" text-anchor="middle">{label}</text>""");
        }
    }

    /// <summary>
    /// Each pixel column keeps its lowest and highest reading, so no spike is lost, and the line breaks at gaps.
    /// </summary>
    private void DrawLine()
    {
        HashSet<long> afterGap = [_sensor.Points[0].UnixMilliseconds, .. _sensor.Gaps.Select(gap => gap.End)];
        _svg.Append("""<path class="line" d=" """);
        foreach (var column in _sensor.Points.GroupBy(point => (int)X(point.UnixMilliseconds)))
        {
            var kept = column
                .Where(point => afterGap.Contains(point.UnixMilliseconds))
                .Take(1)
                .Append(column.MinBy(point => point.Value))
                .Append(column.MaxBy(point => point.Value));
            foreach (var point in kept.Distinct().OrderBy(point => point.UnixMilliseconds))
            {
                var place = $"{X(point.UnixMilliseconds):0.#} {Y(Shown(_sensor, point.Value)):0.#}";
                if (afterGap.Contains(point.UnixMilliseconds))
                    _svg.Append($"M{place}h0");
                else
                    _svg.Append($"L{place}");
            }
        }

        _svg.Append("\"/>");
    }
}
