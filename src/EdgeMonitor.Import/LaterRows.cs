using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Import.Layout;
using EdgeMonitor.Import.Parsing;
using EdgeMonitor.Import.Tables;
using EdgeMonitor.Import.Times;

namespace EdgeMonitor.Import;

/// <summary>Checks each row against what was decided from the first ones.</summary>
internal sealed class LaterRows
{
    /// <summary>A clock that is set, or leaves summer time, steps back by no more than this.</summary>
    private static readonly TimeSpan LongestClockStep = TimeSpan.FromHours(1);

    private readonly Table _table;
    private readonly bool _isNewestFirst;
    private readonly List<Assumption> _assumptions;

    /// <summary>Columns with one text in all the first rows, which may yet turn out to name the sensor.</summary>
    private readonly List<(int Column, string Text)> _labels = [];

    private readonly List<ValueColumn> _values;

    /// <summary>Null once it has been told of.</summary>
    private ExchangedDates? _exchangedDates;

    /// <summary>The cells that a row needs to reach its last number; 0 once a shorter row has been told of.</summary>
    private int _usualWidth;

    /// <summary>The times are taken as UTC for want of a zone, and nothing has yet been said against that.</summary>
    private bool _presumesUtc;

    public LaterRows(Table table, TimeColumn time, SignalColumns columns)
    {
        _table = table;
        _isNewestFirst = time.IsNewestFirst;
        _assumptions = [.. columns.Assumptions];
        _values = columns.Values;
        if (!columns.HasBlocks && !columns.HasEdges && !columns.HasSightings)
        {
            _exchangedDates = new(time.Zone);
            _presumesUtc = time.LacksZone && time.RunsOneWay && !time.HasDoubts;
            _usualWidth = UsualWidth(table);
        }
        if (columns.NamesSensorsInRows || columns.HasBlocks || columns.Values.Count == 0)
            return;
        int[] used = [.. time.Columns, columns.QuantityName, .. columns.Values.Select(value => value.Index)];
        foreach (var column in table.Columns.Except(used))
        {
            if (table.SampleOf(column).Distinct().Take(2).ToList() is [var only])
                _labels.Add((column, only));
        }
    }

    /// <param name="previous">The time of the row before, if there is one.</param>
    public void Check(Instant? previous, Instant time)
    {
        if (_assumptions.Count > 0)
            CheckAssumptions();
        if (_table.Width < _usualWidth)
            TellOfShortRow();
        if (previous is not { } before)
            return;
        if (_exchangedDates?.Explain(before, time) == true)
            TellOfExchangedDates();
        var stepBack = before - time;
        if (_isNewestFirst)
            stepBack = -stepBack;
        if (_presumesUtc && stepBack > TimeSpan.Zero)
            CheckSummerTime(Instant.Max(before, time), Instant.Min(before, time));
        if (stepBack > LongestClockStep)
            RefuseSecondSeries();
    }

    /// <summary>A workbook's cells keep their columns, so its rows may end anywhere.</summary>
    private static int UsualWidth(Table table)
    {
        if (table.Sheet is not null)
            return 0;
        return table.Columns.LastOrDefault(MostlyHoldsNumbers, Table.Absent) + 1;

        bool MostlyHoldsNumbers(int column) => table.SampleOf(column).Count(Cells.IsNumber) * 2 > table.Sample.Count;
    }

    /// <summary>The row is still read, because some loggers leave out the cells of a probe that is unplugged.</summary>
    private void TellOfShortRow()
    {
        if (!_values.Exists(value => _table.TryNumber(value.Index, out _)))
            return;
        _table.Skips.Warn(
            $"this row has {_table.Width} cells where others have {_usualWidth}; it and any like it are read as if "
                + "the last were missing, so check that no value is cut short or under the wrong header"
        );
        _usualWidth = 0;
    }

    private void TellOfExchangedDates()
    {
        _table.Skips.Warn(
            "the time jumps by a month or more here, and would not with day and month exchanged in some of the rows; "
                + "their dates are probably wrong, so use the export as the logger wrote it"
        );
        _exchangedDates = null;
    }

    private void CheckSummerTime(Instant before, Instant after)
    {
        Calendar calendar = new(TimeZoneInfo.Utc);
        if (!ClockDoubts.EndsSummerTime(calendar.ToLocal(before).DateTime, calendar.ToLocal(after).DateTime))
            return;
        _table.Skips.Warn("an hour repeats here as when summer time ends, but no zone is named; add --time-zone");
        _presumesUtc = false;
    }

    private void CheckAssumptions()
    {
        for (var index = _assumptions.Count - 1; index >= 0; index--)
        {
            var (column, reason, fits) = _assumptions[index];
            if (!_table.TryNumber(column.Index, out var number) || fits(number))
                continue;
            _table.Skips.Warn(
                $"{PlainText.Excerpt(column.Name)} is left alone because its first rows {reason}, but here it has "
                    + $"{PlainText.Excerpt(_table[column.Index])}; if it is a temperature, choose it with --column"
            );
            _assumptions.RemoveAt(index);
        }
    }

    private void RefuseSecondSeries()
    {
        foreach (var (column, text) in _labels)
        {
            if (_table[column].IsEmpty || _table[column].SequenceEqual(text))
                continue;
            throw new InputException(
                $"{_table.Name}:{_table.Line}: the times start again, and {PlainText.Excerpt(_table.Header[column])} "
                    + $"changes from {PlainText.Excerpt(text)} to {PlainText.Excerpt(_table[column])}; "
                    + "if that column names the sensor, change its header to 'sensor'"
            );
        }
    }
}
