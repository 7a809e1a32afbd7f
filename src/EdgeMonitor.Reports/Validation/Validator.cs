using System.Text;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.Baselines;
using EdgeMonitor.Import.Tables;
using EdgeMonitor.Import.Times;

namespace EdgeMonitor.Reports.Validation;

internal enum Adding
{
    None,
    Valid,
    All,
}

/// <summary>Checks a table row by row against the statistics as they were before it.</summary>
internal sealed class Validator
{
    private const string Valid = "valid";
    private const string Invalid = "invalid";
    private const string Unchecked = "unchecked";

    private readonly Table _table;
    private readonly StatisticsLayout _layout;
    private readonly MomentsByKey _usual;
    private readonly double _limit;
    private readonly int _minCount;
    private readonly int[] _keys;
    private readonly int[] _fields;
    private readonly TimeColumn? _time;
    private readonly Calendar _calendar;
    private readonly StringBuilder _key = new();
    private readonly List<string> _failed = [];
    private readonly double[] _values;
    private long _rows;
    private long _invalid;
    private long _unchecked;

    public Validator(Table table, KeyedStatistics statistics, double limit, int minCount)
    {
        _table = table;
        _layout = statistics.Layout;
        _usual = statistics.Totals();
        _limit = limit;
        _minCount = minCount;
        _keys = [.. _layout.Keys.Select(name => Column(name, "--key"))];
        _fields = [.. _layout.Fields.Select(name => Column(name, "--field"))];
        if (_layout.Slots.IsSplit && table.Sample.Count > 0)
            _time = new(table);
        _calendar = new(_layout.Zone);
        _values = new double[_fields.Length];

        int Column(string name, string flag)
        {
            if (table.Column(name) is >= 0 and var column)
                return column;
            throw table.NoColumn($"called '{name}'", flag);
        }
    }

    public string Summary =>
        $"Checked {Words.Count(_rows, "record")}: {_rows - _invalid - _unchecked:N0} valid, "
        + $"{_invalid:N0} invalid, {_unchecked:N0} unchecked for want of history.";

    /// <summary>Returns the statistics of the records that are to be added.</summary>
    /// <param name="which">
    /// The records to write: all, valid, invalid or none. Those that are unchecked count as valid.
    /// </param>
    public MomentsByKey Run(TextWriter output, string which, Adding adding)
    {
        MomentsByKey added = [];
        if (which != "none")
            output.WriteLine($"{string.Join(',', _table.Header.Select(PlainText.CsvCell))},verdict,failed");
        while (_table.MoveNext())
        {
            _failed.Clear();
            var key = ReadKey();
            var verdict = Judge(key);
            var isInvalid = verdict == Invalid;
            if (which == "all" || which == verdict || (which == Valid && verdict == Unchecked))
                Write(output, verdict);
            if (key is null || adding == Adding.None || (isInvalid && adding == Adding.Valid))
                continue;
            var moments = added.For(key, _values.Length);
            for (var field = 0; field < _values.Length; field++)
            {
                if (!double.IsNaN(_values[field]))
                    moments[field] += ExactMoments.Of(_values[field]);
            }
        }

        return added;
    }

    /// <summary>A negative number with a decimal comma is no formula, and must stay a number.</summary>
    private static string Quote(string cell)
    {
        if (cell.Contains(',') && cell.All(letter => letter is '-' or ',' || char.IsAsciiDigit(letter)))
            return $"\"{cell}\"";
        return PlainText.CsvCell(cell);
    }

    /// <summary>Counts the row, and returns its verdict.</summary>
    private string Judge(string? key)
    {
        var isChecked = Check(key is null ? null : _usual.GetValueOrDefault(key));
        _rows++;
        if (_failed.Count > 0)
        {
            _invalid++;
            return Invalid;
        }

        if (isChecked)
            return Valid;
        _unchecked++;
        return Unchecked;
    }

    /// <summary>The key's cells and the time slot, joined by bars; null if the row cannot be placed.</summary>
    private string? ReadKey()
    {
        for (var extra = _table.Header.Count; extra < _table.Width; extra++)
        {
            if (_table[extra].IsEmpty)
                continue;
            _table.Skips.Add($"{_table.Width} cells under {_table.Header.Count} headers");
            _failed.Add("(extra cells)");
            return null;
        }

        _key.Clear();
        foreach (var column in _keys)
        {
            foreach (var letter in _table[column])
            {
                if (letter is '|' or '\\')
                    _key.Append('\\');
                _key.Append(letter);
            }

            _key.Append('|');
        }

        if (_time is null)
            return _key.ToString(0, Math.Max(0, _key.Length - 1));
        if (_time.TryRead(out var time))
            return _key.Append(_layout.Slots.NameOf(_calendar.ToLocal(time).DateTime)).ToString();
        _failed.Add(_table.Header[_time.Columns.First()]);
        return null;
    }

    /// <summary>Notes the failing fields, and returns whether all had history enough.</summary>
    private bool Check(ExactMoments[]? usual)
    {
        var isChecked = true;
        for (var field = 0; field < _fields.Length; field++)
        {
            if (!_table.TryNumber(_fields[field], out var value))
                value = double.NaN;
            _values[field] = value;
            var isKnown = usual?[field].Count >= _minCount;
            isChecked &= isKnown;
            if (double.IsNaN(value) || (isKnown && !(Math.Abs(usual![field].Score(value)) <= _limit)))
                _failed.Add(_table.Header[_fields[field]]);
        }

        return isChecked;
    }

    private void Write(TextWriter output, string verdict)
    {
        for (var column = 0; column < _table.Header.Count; column++)
        {
            output.Write(Quote(_table[column].ToString()));
            output.Write(',');
        }

        output.WriteLine($"{verdict},{PlainText.CsvCell(string.Join(';', _failed))}");
    }
}
