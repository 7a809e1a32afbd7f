using EdgeMonitor.Detection;

namespace EdgeMonitor.Records.Files;

/// <summary>Reads a recorded file as signals, in the file's order. The header says which kind they are.</summary>
internal sealed class SignalFile : IDisposable
{
    private readonly NamePool _names = new();
    private readonly TimeParser _times;
    private readonly int _time, _subject, _value, _item;
    private readonly SignalKind _kind;

    /// <summary>Each column that holds one sensor's readings, in a file that does not name the sensor in each row.</summary>
    private readonly (int Column, string Sensor)[] _sensorColumns = [];
    private int _nextSensor;
    private Instant _rowTime;

    public SignalFile(string path, TimeZoneInfo zone, Action<string> warn)
    {
        (Table, _times) = (new Table(path, warn), new TimeParser(zone));
        _time = Math.Max(0, Table.Column("time", "timestamp", "datetime", "date", "ts"));
        _item = Table.Column("id", "item", "case_id");
        if ((_subject = Table.Column("eye", "contact")) >= 0 && (_value = Table.Column("blocked", "on")) >= 0)
            _kind = SignalKind.Edge;
        else if ((_subject = Table.Column("sensor")) >= 0 && (_value = Table.Column("value", "temperature")) >= 0)
            _kind = SignalKind.Reading;
        else if ((_subject = Table.Column("location", "activity")) >= 0 && _item >= 0)
            _kind = SignalKind.Sighting;
        else
            _sensorColumns = FindSensorColumns(path);
        _nextSensor = _sensorColumns.Length;
    }

    public Table Table { get; }

    public bool TryRead(out Signal signal)
    {
        while (true)
        {
            while (_nextSensor < _sensorColumns.Length)
            {
                var (column, sensor) = _sensorColumns[_nextSensor++];

                // With a column per sensor, an empty cell is how a gap is written.
                if (!Table[column].IsEmpty && TryReading(sensor, column, out signal))
                    return true;
            }

            signal = default;
            if (!Table.MoveNext())
                return false;
            if (Table.Width > Table.Header.Count && !Table[Table.Header.Count].IsEmpty)
                Table.Skip($"{Table.Width} cells under {Table.Header.Count} headers; a decimal comma needs quotes, or semicolons between cells");
            else if (!_times.TryParse(Table[_time], out _rowTime))
                Table.Skip(_time, TimeParser.Expected);
            else if (_sensorColumns.Length > 0)
                _nextSensor = 0;
            else if (TryNamedRow(out signal))
                return true;
        }
    }

    public void Dispose() => Table.Dispose();

    private (int, string)[] FindSensorColumns(string path)
    {
        var columns = Enumerable.Range(0, Table.Header.Count).Where(column => column != _time && Table.Header[column].Length > 0).ToArray();
        var problem = columns.Length == 0 ? "found no column of values"
            : _times.TryParse(Table.Header[_time], out _) ? "the first line holds data, not a header"
            : columns.Any(column => Table.Header[column].Length > NamePool.MaxNameLength) ? $"a header is longer than {NamePool.MaxNameLength} characters"
            : columns.DistinctBy(column => Table.Header[column]).Count() < columns.Length ? "two columns have the same header"
            : null;
        if (problem is not null)
        {
            Table.Dispose();
            throw new InputException($"{Table.Name}:1: {problem}; start with a line such as time,sensor,value or time,eye,blocked or id,timestamp,location");
        }

        return columns is [var only] && Table.Column("value") == only && path != "-"
            ? [(only, Path.GetFileNameWithoutExtension(path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path))]
            : [.. columns.Select(column => (column, Table.Header[column]))];
    }

    private bool TryNamedRow(out Signal signal)
    {
        signal = default;
        if (!HasName(_subject))
            return false;
        var subject = _names.Get(Table[_subject]);
        switch (_kind)
        {
            case SignalKind.Reading:
                return TryReading(subject, _value, out signal);
            case SignalKind.Edge when Level(Table[_value]) is { } isOn:
                signal = Signal.Edge(_rowTime, subject, isOn);
                return true;
            case SignalKind.Edge:
                Table.Skip(_value, "1, 0, true or false");
                return false;
            default:
                signal = Signal.Sighting(_rowTime, _names.Get(Table[_item]), subject);
                return HasName(_item);
        }
    }

    private bool TryReading(string sensor, int column, out Signal signal)
    {
        var isNumber = Table.TryNumber(column, out var value);
        if (!isNumber)
            Table.Skip(column, "a number");
        signal = Signal.Reading(_rowTime, sensor, value);
        return isNumber;
    }

    private bool HasName(int column)
    {
        var fits = Table[column].Length is > 0 and <= NamePool.MaxNameLength;
        if (!fits)
            Table.Skip(column, $"a name of 1 to {NamePool.MaxNameLength} characters");
        return fits;
    }

    private static bool? Level(ReadOnlySpan<char> cell) => cell switch
    {
        "1" => true,
        "0" => false,
        _ => bool.TryParse(cell, out var level) ? level : null,
    };
}
