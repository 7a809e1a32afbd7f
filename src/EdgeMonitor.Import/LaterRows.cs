using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Import.Layout;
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

    public LaterRows(Table table, TimeColumn time, SignalColumns columns)
    {
        _table = table;
        _isNewestFirst = time.IsNewestFirst;
        _assumptions = [.. columns.Assumptions];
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
        if (_labels.Count == 0 || previous is not { } before)
            return;
        var stepBack = before - time;
        if (_isNewestFirst)
            stepBack = -stepBack;
        if (stepBack > LongestClockStep)
            RefuseSecondSeries();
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
