using EdgeMonitor.Core.Signals;

namespace EdgeMonitor.Reports.Trips;

/// <summary>
/// Where the parts of a chart lie, in a plot of some size whose origin is at its top left. Its sensors share one scale,
/// in the unit of the first.
/// </summary>
internal sealed class ChartLayout
{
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

    private readonly IReadOnlyList<SensorRecord> _sensors;
    private readonly TemperatureUnit _unit;
    private readonly Spell _period;
    private readonly double _width;
    private readonly double _height;
    private readonly double _low;
    private readonly double _high;

    public ChartLayout(IReadOnlyList<SensorRecord> sensors, double width, double height)
    {
        _sensors = sensors;
        _unit = sensors[0].Rule.Unit;
        _period = new(sensors.Min(sensor => sensor.Period.Start), sensors.Max(sensor => sensor.Period.End));
        _width = width;
        _height = height;
        var extremes = sensors.SelectMany(Extremes).Select(celsius => _unit.FromCelsius(celsius)).ToList();
        var margin = Math.Max(0.5, (extremes.Max() - extremes.Min()) * 0.06);
        _low = extremes.Min() - margin;
        _high = extremes.Max() + margin;
    }

    public double Width => _width;

    public double Height => _height;

    public IEnumerable<(int X, int Width)> Gaps => Bands(_sensors.SelectMany(sensor => sensor.Gaps));

    public IEnumerable<(int X, int Width)> Excursions =>
        Bands(_sensors.SelectMany(sensor => sensor.Excursions).Select(excursion => excursion.Spell));

    /// <summary>Each limit, for the time in which it applied.</summary>
    public IEnumerable<(double From, double To, double Y)> Limits =>
        _sensors
            .SelectMany(sensor => sensor.Rules)
            .SelectMany(
                rule => rule.AirLimits,
                (rule, limit) => (X(rule.Spell.Start), X(rule.Spell.End), YOf(limit.Threshold))
            )
            .Distinct();

    public IEnumerable<int> Defrosts =>
        _sensors
            .SelectMany(sensor => sensor.Defrosts)
            .Select(defrost => (int)X(defrost.Time.ToUnixTimeMilliseconds()))
            .Distinct();

    public double X(long time) => _width * (time - _period.Start) / Math.Max(1, _period.End - _period.Start);

    public IEnumerable<(double Y, string Label)> ValueTicks()
    {
        const int MostSteps = 8;
        double[] roundFactors = [1, 2, 5, 10];
        var range = _high - _low;
        var power = Math.Pow(10, Math.Floor(Math.Log10(range / 6)));
        var step = power * roundFactors.FirstOrDefault(factor => range / (power * factor) <= MostSteps, 10);
        var first = Math.Ceiling(_low / step);
        var values = Enumerable.Range(0, MostSteps + 1).Select(index => (first + index) * step);

        // Adding zero turns -0 into 0.
        return values.Where(value => value <= _high).Select(value => (Y(value), $"{value + 0:G6}"));
    }

    public IEnumerable<(double X, string Label)> TimeTicks(TimeZoneInfo zone)
    {
        const int MostSteps = 7;
        var periodMinutes = _period.Seconds / 60;
        var tickMinutes = MinuteSteps.FirstOrDefault(minutes => periodMinutes / minutes <= MostSteps, periodMinutes);
        var tick = (long)(tickMinutes * TimeSpan.MillisecondsPerMinute);
        var offset = (long)zone.GetUtcOffset(DateTimeOffset.FromUnixTimeMilliseconds(_period.Start)).TotalMilliseconds;
        var ticksBefore = (_period.Start + offset) / tick;
        for (var time = ((ticksBefore + 1) * tick) - offset; time < _period.End; time += tick)
        {
            var local = TimeZoneInfo.ConvertTime(DateTimeOffset.FromUnixTimeMilliseconds(time), zone);

            // A change to winter time would otherwise put midnight on the day before.
            if (tick >= TimeSpan.MillisecondsPerDay)
                yield return (X(time), $"{local.AddHours(2):yyyy-MM-dd}");
            else
                yield return (X(time), $"{local:d MMM HH:mm}");
        }
    }

    /// <summary>
    /// A sensor's line, in pieces that end at gaps. Each column keeps its lowest and highest reading, so no spike
    /// is lost.
    /// </summary>
    public List<List<(double X, double Y)>> Line(SensorRecord sensor)
    {
        List<List<(double X, double Y)>> pieces = [];
        using var gaps = sensor.Gaps.GetEnumerator();
        var isGapAhead = gaps.MoveNext();
        Column? column = null;
        foreach (var points in sensor.Points.InOrder())
        {
            foreach (var point in points.AsSpan())
            {
                if (point.IsSkipped)
                    continue;
                var followsGap = column is null;
                while (isGapAhead && gaps.Current.End <= point.UnixMilliseconds)
                {
                    isGapAhead = gaps.MoveNext();
                    followsGap = true;
                }

                if (column is null || point.UnixMilliseconds >= column.End)
                {
                    Draw(column, pieces);
                    column = new(point, EndOfColumn(point.UnixMilliseconds));
                }
                column.Add(point, followsGap);
            }
        }

        Draw(column, pieces);
        return pieces;
    }

    private static IEnumerable<double> Extremes(SensorRecord sensor) =>
        [sensor.Min.Value, sensor.Max.Value, .. sensor.Limits.Select(limit => limit.Threshold)];

    private long EndOfColumn(long time) =>
        _period.Start + (long)Math.Ceiling(((int)X(time) + 1) * Math.Max(1, _period.End - _period.Start) / _width);

    private void Draw(Column? column, List<List<(double X, double Y)>> pieces)
    {
        foreach (var point in column?.Kept ?? [])
        {
            if (point == column!.AfterGap || pieces.Count == 0)
                pieces.Add([]);
            pieces[^1].Add((X(point.UnixMilliseconds), YOf(point.Value)));
        }
    }

    private double YOf(double celsius) => Y(_unit.FromCelsius(celsius));

    private double Y(double shown) => _height * (_high - shown) / (_high - _low);

    private IEnumerable<(int X, int Width)> Bands(IEnumerable<Spell> spells) =>
        spells
            .Select(spell => (From: (int)X(spell.Start), To: (int)X(spell.End)))
            .Distinct()
            .Select(band => (band.From, Math.Max(1, band.To - band.From)));

    /// <summary>What is drawn of the readings in one column of the plot, which lasts until <see cref="End"/>.</summary>
    private sealed class Column(Point first, long end)
    {
        private Point _lowest = first;
        private Point _highest = first;

        public long End => end;

        public Point? AfterGap { get; private set; }

        public IEnumerable<Point> Kept =>
            new[] { AfterGap ?? _lowest, _lowest, _highest }.Distinct().OrderBy(point => point.UnixMilliseconds);

        public void Add(Point point, bool followsGap)
        {
            if (followsGap)
                AfterGap ??= point;
            if (point.Value < _lowest.Value)
                _lowest = point;
            if (point.Value > _highest.Value)
                _highest = point;
        }
    }
}
