using EdgeMonitor.Detection;
using EdgeMonitor.Records.Files.Decoding;
using EdgeMonitor.Records.Files.Layout;

namespace EdgeMonitor.Records.Files.Times;

/// <summary>Finds a table's time, in one column or in a date and a time column, and reads it from each row.</summary>
internal sealed class TimeColumn
{
    // Spreadsheet day numbers for the years 1970 to 2099.
    private const double FirstSerial = 25_569, LastSerial = 73_051;

    private readonly Table _table;
    private readonly int _date, _timeOfDay, _halfDay;
    private readonly Form _form;
    private readonly DateOrder _order;
    private readonly TimeParser _clock;
    private readonly Dictionary<string, TimeParser> _namedZones = [];

    /// <param name="preferred">Headers that win among columns that are otherwise equal.</param>
    public TimeColumn(Table table, params string[] preferred)
    {
        _table = table;
        var sample = Enumerable.Range(0, table.Header.Count).Select(column => table.SampleOf(column).Take(200).Select(Parse).ToList()).ToList();
        _date = ChooseDateColumn(sample, table.Column(preferred));
        var dates = sample[_date].OfType<DateText>().Where(date => date.HasDate).ToList();
        var numbers = table.SampleOf(_date).Select(cell => Cells.TryNumber(cell, true, out var number, out _) ? number : double.NaN).Where(double.IsFinite).ToList();
        _form = dates.Count > 0 ? Form.Text
            : numbers.Count > 0 && numbers.TrueForAll(number => number is >= 1990e10 and < 2100e10) ? Form.Compact
            : numbers.Count > 0 && numbers.TrueForAll(number => number is >= FirstSerial and < LastSerial) ? Form.Serial
            : Form.Unix;
        var lacksTimes = _form == Form.Text ? dates.TrueForAll(date => (date.TimeOfDay ?? default) == default) : _form == Form.Serial && numbers.TrueForAll(double.IsInteger);
        _timeOfDay = lacksTimes ? ChooseTimeOfDayColumn() : -1;
        _halfDay = _form == Form.Text ? TimeOfDayColumn.FindHalfDay(table) : -1;

        var labels = string.Join(' ', Columns.SelectMany(table.Labels));
        var stated = Zones.In(labels, table.Options.Zone) ?? table.Preamble.Where(Zones.IsStatedIn).Select(line => Zones.In(line, table.Options.Zone)).FirstOrDefault(zone => zone is not null);
        var zone = stated ?? table.Options.Zone ?? TimeZoneInfo.Utc;
        _clock = new(zone);
        var needsOrder = dates.Exists(date => date.NeedsOrder);
        _order = needsOrder ? table.Options.DateOrder ?? DecideOrder(labels) : DateOrder.YearFirst;

        var written = sample[_timeOfDay >= 0 ? _timeOfDay : _date].OfType<DateText>().FirstOrDefault();
        var zoneWords = _form == Form.Unix ? "as Unix time"
            : written.Offset is not null ? "with its own offset"
            : $"in {(written.ZoneName is { } name ? Zones.FromAbbreviation(name, table.Options.Zone) : zone).Id}{(written.ZoneName ?? stated?.Id ?? table.Options.Zone?.Id) switch { null => " (no zone is named)", _ => "" }}";
        var formWords = _form == Form.Serial ? ", spreadsheet days," : !needsOrder ? "" : _order switch { DateOrder.DayFirst => ", day first,", DateOrder.MonthFirst => ", month first,", _ => ", year first," };
        Description = $"time from {string.Join(" and ", Columns.Select(column => PlainText.Excerpt(table.Header[column])))}{formWords} {zoneWords}";
    }

    private enum Form
    {
        Text,
        Unix,
        Serial,

        /// <summary>As in 20260105083000.</summary>
        Compact,
    }

    public IEnumerable<int> Columns => new[] { _date, _timeOfDay, _halfDay }.Where(column => column >= 0);

    public string Description { get; }


    /// <summary>Whether the sampled rows run backwards in time, as in exports that put the newest first.</summary>
    public bool IsNewestFirst
    {
        get
        {
            var times = _table.Sample.Take(500).Select(row => Read(row.ElementAtOrDefault(_date), row.ElementAtOrDefault(_timeOfDay), row.ElementAtOrDefault(_halfDay), new(TimeZoneInfo.Utc))).OfType<Instant>().ToList();
            var steps = times.Zip(times.Skip(1), (a, b) => b.CompareTo(a)).Where(step => step != 0).ToList();
            return steps.Count >= 5 && steps.Count(step => step < 0) >= 0.95 * steps.Count;
        }
    }

    /// <summary>Reads the current row's time, or counts the row as skipped.</summary>
    public bool TryRead(out Instant time)
    {
        var found = Read(_table[_date], _timeOfDay < 0 ? default : _table[_timeOfDay], _halfDay < 0 ? default : _table[_halfDay], _clock);
        if (found is null)
            _table.Skip(_timeOfDay >= 0 && DateText.IsDate(_table[_date].ToString()) ? _timeOfDay : _date, _form == Form.Text ? "a time written like the others" : TimeParser.Expected);
        time = found.GetValueOrDefault();
        return found is not null;
    }

    private static DateText? Parse(string cell) => DateText.TryParse(cell, out var text) ? text : null;

    private static double Share(List<DateText?> cells, Func<DateText, bool> matches) => cells.Count(cell => cell is { } text && matches(text)) / Math.Max(1.0, cells.Count);

    private Instant? Read(ReadOnlySpan<char> cell, ReadOnlySpan<char> timeCell, ReadOnlySpan<char> halfDay, TimeParser clock)
    {
        cell = _timeOfDay < 0 && !halfDay.IsEmpty ? $"{cell} {halfDay}" : cell;
        if (_timeOfDay < 0 && (_form == Form.Unix || (_form == Form.Text && _order == DateOrder.YearFirst && cell.Length > 4 && cell[4] == '-')) && clock.TryParse(cell, out var standard))
            return standard;
        DateText text = default;
        DateTime? local = _form switch
        {
            Form.Text => DateText.TryParse(cell, out text) ? text.Date(_order) + (text.TimeOfDay ?? default) : null,
            Form.Serial => Cells.TryNumber(cell, true, out var days, out _) && days is >= FirstSerial and < LastSerial ? RoundedSerial(days) : null,
            Form.Compact => DateTime.TryParseExact(cell, "yyyyMMddHHmmss", null, default, out var compact) ? compact : null,
            _ => null,
        };
        if (_timeOfDay >= 0)
        {
            text = TimeOfDayColumn.Read(timeCell, halfDay) ?? default;
            local += text.TimeOfDay;
        }

        if (local is not { } known)
            return null;
        if (text.Offset is { } offset)
            return Instant.From(new DateTimeOffset(known, offset));
        if (text.ZoneName is { } name && !_namedZones.TryGetValue(name, out clock!))
            clock = _namedZones[name] = new(Zones.FromAbbreviation(name, _table.Options.Zone));
        return clock.FromLocal(known);
    }

    /// <summary>A day number printed with five or six decimals is only good to the second.</summary>
    private static DateTime RoundedSerial(double days) => Math.Round(days, 6) == days ? Workbook.FromSerial(Math.Round(days * 86_400) / 86_400) : Workbook.FromSerial(days);

    /// <summary>A time that states its zone is best, then one with a time of day, then a date alone, then numbers under a fitting header.</summary>
    private int ChooseDateColumn(List<List<DateText?>> sample, int preferred)
    {
        if (_table.Options.TimeColumn is { } chosen)
        {
            var named = _table.Column(chosen) is var column and >= 0 ? column : throw _table.NoColumn($"named '{chosen}'", "--time-column");
            if (!TimeOfDayColumn.Fits(_table, named))
                return named;
        }

        var ranks = sample.Select((cells, column) =>
            (Share(cells, text => text.HasDate) < 0.5 || TimeOfDayColumn.Fits(_table, column) ? 0 : Share(cells, text => text.Offset is not null) > 0.5 ? 8 : Share(cells, text => text.TimeOfDay is not null) > 0.5 ? 6 : 4)
            + (Share(cells, text => !text.HasDate) < 0.5 && _table.Labels(column).Any(ColumnWords.NamesTime) ? 1 : 0) + (column == preferred ? 0.5 : 0)).ToList();
        var looksLikeEpoch = _table.SampleOf(0).Take(5).DefaultIfEmpty("").All(cell => double.TryParse(cell, out var number) && number > 5e8);
        return ranks.Max() > 0 ? ranks.IndexOf(ranks.Max()) : looksLikeEpoch ? 0 : throw _table.NoColumn("of dates and times", "--time-column");
    }

    /// <summary>-1 for a file of whole days. A time of day that cannot be read must not leave every row at midnight.</summary>
    private int ChooseTimeOfDayColumn()
    {
        var others = Enumerable.Range(0, _table.Header.Count).Where(column => column != _date).OrderBy(column => column < _date).ToList();
        var found = others.FirstOrDefault(column => TimeOfDayColumn.Fits(_table, column), -1);
        if (found < 0 && others.FirstOrDefault(column => ColumnWords.NamesTimeOfDay(_table.Header[column]) && _table.SampleOf(column).Any(), -1) is var unread and >= 0)
            throw new InputException($"{_table.Name}: cannot read {PlainText.Excerpt(_table.SampleOf(unread).Take(20).MaxBy(cell => TimeOfDayColumn.Read(cell) is null))} under {PlainText.Excerpt(_table.Header[unread])} as a time of day; write it as 11:30");
        return found;
    }

    private DateOrder DecideOrder(string labels)
    {
        if (DateOrders.Decide(labels, [.. _table.SampleOf(_date).Select(Parse).OfType<DateText>().Where(date => date.NeedsOrder)]) is { } order)
            return order;

        // The day that settles it may come later than the sample.
        Dictionary<(DateTime?, DateTime?), DateText> days = [];
        using (var whole = _table.Reopen())
        {
            while (whole is not null && whole.MoveNext() && days.Count < 400)
            {
                if (DateText.TryParse(whole[_date], out var date) && date.NeedsOrder)
                    days.TryAdd((date.Date(DateOrder.DayFirst), date.Date(DateOrder.MonthFirst)), date);
            }
        }

        return (days.Count > 0 ? DateOrders.Decide(labels, [.. days.Values]) : null) ?? throw new InputException(
            $"{_table.Name}: the dates are ambiguous: {PlainText.Excerpt(_table.SampleOf(_date).First(DateText.IsDate))} can be read in more than one order, and no later row settles it; add --date-order dmy, mdy or ymd");
    }
}
