using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Import.Parsing;
using EdgeMonitor.Import.Tables;

namespace EdgeMonitor.Import.Times;

/// <summary>Finds a table's time, in one column or in several, and reads it from each row.</summary>
internal sealed class TimeColumn
{
    /// <summary>The shortest month, less the day that the rows should have moved on by.</summary>
    private static readonly TimeSpan ShortestMonthJump = TimeSpan.FromDays(27);

    private readonly Table _table;
    private readonly TimeLayout _layout;
    private readonly TimeReader _reader;

    /// <summary>The first time as it is written, which shows whether the rows name their zone.</summary>
    private readonly DateText _first;

    /// <summary>The zone that the file or the user gives for all rows; null if neither does.</summary>
    private readonly TimeZoneInfo? _zone;

    /// <summary>Null where the dates need none.</summary>
    private readonly DateOrder? _order;

    private Instant? _previous;
    private TimeSpan _lastStep;

    /// <param name="preferred">Headers that win among columns that are otherwise equal.</param>
    public TimeColumn(Table table, params string[] preferred)
        : this(table, TimeLayout.Find(table, DateColumn.Named(table), table.Column(preferred)), table.Options.DateOrder)
    { }

    private TimeColumn(Table table, TimeLayout layout, DateOrder? givenOrder)
    {
        _table = table;
        _layout = layout;
        _first = FirstTime(table, layout);

        var labels = string.Join(' ', layout.Columns.SelectMany(table.Labels));
        var zoneInLabels = Zones.In(labels, table.Options.Zone);
        var isLocalTime = _first is { TimeOfDay: not null, Offset: null, ZoneName: null };
        if (layout.Form == TimeForm.Text && zoneInLabels is null && isLocalTime)
            _layout = layout with { Zone = TimeOfDayColumn.FindZone(table) };
        _zone = zoneInLabels ?? ZoneStatedIn(table) ?? table.Options.Zone;

        if (_first.NeedsOrder || DateColumn.Dates(table, layout.Date).Exists(date => date.NeedsOrder))
            _order = givenOrder ?? DateOrders.Of(table, layout, labels);

        _reader = new(table, _layout, _order, Zone, _first);
        var sample = _reader.ReadSample();
        IsNewestFirst = RunsBackwards(sample);
        RunsOneWay = sample.SequenceEqual(sample.Order()) || sample.SequenceEqual(sample.OrderDescending());
        if (!IsAbsolute && layout.Form != TimeForm.Elapsed)
            _reader.RepeatedHour = RepeatedHour.For(Zone, IsNewestFirst, sample);
        var doubts = DescribeDoubts(sample);
        HasDoubts = doubts.Length > 0;
        Description = $"time from {DescribeColumns()}{DescribeStart()}{DescribeForm()} {DescribeZone()}{doubts}";
    }

    public IEnumerable<int> Columns => _layout.Columns;

    public string Description { get; }

    /// <summary>The <see cref="Description"/> ends with a reason to doubt it.</summary>
    public bool HasDoubts { get; }

    /// <summary>Whether the sampled rows run backwards in time, as in exports that put the newest first.</summary>
    public bool IsNewestFirst { get; }

    /// <summary>The sampled times never turn back, as they do where one sensor's rows follow another's.</summary>
    public bool RunsOneWay { get; }

    /// <summary>Neither the file nor the user names a zone, so the times are taken as UTC.</summary>
    public bool LacksZone => NeedsZone && _zone is null;

    public TimeZoneInfo Zone => _zone ?? TimeZoneInfo.Utc;

    /// <summary>The rows do not say which zone they are in, so they are read in <see cref="Zone"/>.</summary>
    public bool NeedsZone => !IsAbsolute && _layout.Zone < 0 && _first.ZoneName is null;

    /// <summary>The times mean the same in any zone.</summary>
    private bool IsAbsolute => _layout.Form == TimeForm.Unix || _first.Offset is not null;

    /// <summary>Another time in the same rows, which starts at <paramref name="column"/>.</summary>
    public TimeColumn At(int column)
    {
        var order = _table.Options.DateOrder;
        if (_order is DateOrder.DayFirst or DateOrder.MonthFirst)
            order = _order;
        return new(_table, TimeLayout.Find(_table, column, preferred: Table.Absent), order);
    }

    /// <summary>Reads the current row's time, or counts the row as skipped.</summary>
    public bool TryRead(out Instant time)
    {
        var found = _reader.ReadRow();
        if (found is null)
            SkipRow();
        else if (_order is DateOrder.DayFirst or DateOrder.MonthFirst && _table.Options.DateOrder is null)
            RefuseMonthJump(found.Value);
        time = found.GetValueOrDefault();
        return found is not null;
    }

    /// <summary>Refuses a table in which most readings of a sensor would fall on the same midnights.</summary>
    /// <param name="names">The columns that tell rows of one time apart.</param>
    public void RefuseLostTimesOfDay(int[] names)
    {
        const int FewestRows = 4;
        const double LeastRowsPerDay = 1.5;
        if (_layout.TimeOfDay >= 0 || !_layout.LacksTimesOfDay(_table))
            return;
        int[] key = [.. Columns, .. names];
        var rows = _table.Sample.Where(row => row.ElementAtOrDefault(_layout.Date) is { Length: > 0 }).ToList();
        var days = rows.DistinctBy(row => string.Join('\n', key.Select(row.ElementAtOrDefault))).Count();
        if (rows.Count < FewestRows || rows.Count < LeastRowsPerDay * days)
            return;
        var remedy = "export it with a time of day, written as 11:30";
        if (_table.FirstColumn(column => TimeOfDayColumn.LooksLikeClock(_table, column)) is var clock and >= 0)
            remedy = $"write the times under {PlainText.Excerpt(_table.Header[clock])} as 11:30";
        throw new InputException(
            $"{_table.Name}: {DescribeColumns()} gives several readings the same day and no time of day, "
                + $"so all would fall at midnight; {remedy}"
        );
    }

    private static DateText FirstTime(Table table, TimeLayout layout)
    {
        if (DateText.TryParse(layout.Start ?? "", out var start))
            return start;
        var column = layout.TimeOfDay >= 0 ? layout.TimeOfDay : layout.Date;
        return DateColumn.Sample(table, column).OfType<DateText>().FirstOrDefault();
    }

    /// <summary>
    /// The zone in the title lines, or a region such as Europe/Berlin that a column gives for all rows.
    /// </summary>
    private static TimeZoneInfo? ZoneStatedIn(Table table)
    {
        var regions = table
            .Columns.Where(column => Zones.NamesZone(table.Header[column]))
            .Select(column => table.SampleOf(column).Distinct().ToList())
            .Where(cells => cells is [var only] && only.Contains('/'))
            .Select(cells => cells[0]);
        return table
            .Preamble.Where(Zones.IsStatedIn)
            .Concat(regions)
            .Select(line => Zones.In(line, table.Options.Zone))
            .FirstOrDefault(zone => zone is not null);
    }

    private static bool RunsBackwards(List<Instant> times)
    {
        const int MostSteps = 500;
        const int FewestSteps = 5;
        const double StrayShare = 0.05;

        var steps = times.Zip(times.Skip(1)).Take(MostSteps).Where(step => step.First != step.Second).ToList();
        var forwards = steps.Count(step => step.Second > step.First);

        // A clock that was set back gives a step the other way, so a few are allowed once there are enough to judge by.
        return steps.Count switch
        {
            < FewestSteps => false,
            FewestSteps => forwards == 0,
            _ => forwards <= Math.Max(1, StrayShare * steps.Count),
        };
    }

    /// <summary>A step of a month amid steady ones, which would be steady too with day and month exchanged.</summary>
    private void RefuseMonthJump(Instant time)
    {
        const int LongestWaitInSteps = 4;
        const int Months = 12;
        var previous = _previous ?? time;
        var step = (time - previous).Duration();
        _previous = time;
        if (step < ShortestMonthJump)
        {
            if (step > TimeSpan.Zero)
                _lastStep = step;
            return;
        }

        Calendar calendar = new(Zone);
        if ((Exchanged(time) - Exchanged(previous))?.Duration() <= LongestWaitInSteps * _lastStep)
        {
            throw new InputException(
                $"{_table.Name}:{_table.Line}: the time jumps by a month here, and would not with day and month "
                    + "exchanged; add --date-order dmy or mdy"
            );
        }

        DateTime? Exchanged(Instant instant)
        {
            var local = calendar.ToLocal(instant);
            if (local.Day > Months)
                return null;
            return new DateTime(local.Year, month: local.Day, day: local.Month) + local.TimeOfDay;
        }
    }

    private void SkipRow()
    {
        if (_layout.Form == TimeForm.Unix)
        {
            _table.Skips.Add(_layout.Date, TimeParser.Expected);
            return;
        }

        var culprit = _layout.Date;
        if (_layout.TimeOfDay >= 0 && DateText.IsDate(_table[_layout.Date].ToString()))
            culprit = _layout.TimeOfDay;
        _table.Skips.Add(culprit, "a time written like the others");
    }

    private string DescribeColumns() =>
        string.Join(" and ", Columns.Select(column => PlainText.Excerpt(_table.Header[column])));

    private string DescribeStart() =>
        (_layout.Form, _layout.Start) switch
        {
            (TimeForm.Elapsed, null) => ", elapsed",
            (TimeForm.Elapsed, var start) => $", elapsed since {PlainText.Excerpt(start)}",
            (_, null) => "",
            (_, var start) => $" since {PlainText.Excerpt(start)}",
        };

    private string DescribeForm() =>
        (_layout.Form, _order) switch
        {
            (TimeForm.Serial, _) => ", spreadsheet days,",
            (_, DateOrder.DayFirst) => ", day first,",
            (_, DateOrder.MonthFirst) => ", month first,",
            (_, DateOrder.YearFirst) => ", year first,",
            _ => "",
        };

    private string DescribeZone()
    {
        if (_layout.Form == TimeForm.Unix)
            return "as Unix time";
        if (_layout is { Form: TimeForm.Elapsed, Start: null })
            return "from 1970-01-01, as no start is named";
        if (_first.Offset is not null || _layout.Zone >= 0)
            return "with its own offset";
        if (_first.ZoneName is { } name)
            return $"in {Zones.FromAbbreviation(name, _table.Options.Zone).Id}";
        if (_zone is null)
            return $"in {Zone.Id} (no zone is named)";
        return $"in {Zone.Id}";
    }

    private string DescribeDoubts(IEnumerable<Instant> sample)
    {
        if (IsAbsolute)
            return "";
        if (IsNewestFirst)
            sample = sample.Reverse();
        var doubts = ClockDoubts.In(sample, hasZone: _zone is not null || _first.ZoneName is not null);
        if (doubts.Length == 0 && NeedsZone && _table.Options.Zone is null)
            return ClockDoubts.AboutZone(_table, _zone);
        return doubts;
    }
}
