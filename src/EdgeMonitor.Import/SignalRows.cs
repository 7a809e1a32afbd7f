using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Import.Layout;
using EdgeMonitor.Import.Parsing;
using EdgeMonitor.Import.Tables;
using EdgeMonitor.Import.Times;

namespace EdgeMonitor.Import;

/// <summary>Turns a table's rows into signals, in the order of the rows.</summary>
internal sealed class SignalRows(Table table, TimeColumn time, SignalColumns columns, SignalOptions options)
{
    private const int MaxRememberedNames = 10_000;

    private readonly NamePool _names = new();
    private readonly Dictionary<string, (ValueMeaning Meaning, Scale? Scale)> _meanings = [];
    private readonly LaterRows _later = new(table, time, columns);
    private readonly LaterTitles _titles = new(table, time.NeedsZone ? time.Zone : null, columns, options);
    private readonly List<ValueColumn> _values = columns.Values;
    private readonly int _width = table.Header.Count;

    /// <summary>The first of the current row's values that has not been read.</summary>
    private int _nextValue = columns.Values.Count;
    private Instant _rowTime;

    /// <summary>The time of the last row that had one.</summary>
    private Instant? _lastTime;

    /// <summary>A row was skipped since then.</summary>
    private bool _hasSkippedRow;

    public Presumptions Presumptions { get; } = new(columns, options);

    public bool TryRead(out Signal signal)
    {
        while (true)
        {
            while (_nextValue < _values.Count)
            {
                if (TryReadValue(_values[_nextValue++], out signal))
                    return true;
            }

            signal = default;
            if (!table.MoveNext())
                return false;
            if (!TryStartRow())
            {
                _hasSkippedRow = true;
                continue;
            }
            FollowTime();
            switch (KindOfRow())
            {
                case SignalKind.Edge when TryReadEdge(out signal):
                case SignalKind.Sighting when TryReadSighting(out signal):
                    return true;
                case SignalKind.Reading when !columns.NamesSensorsInRows || HasName(columns.Sensor):
                    _nextValue = 0;
                    break;
                case SignalKind.Reading:
                    options.Omitted(new(null, _rowTime, _rowTime));
                    break;
            }
        }
    }

    private static bool? ParseLevel(ReadOnlySpan<char> cell) =>
        cell switch
        {
            "1" or "1.0" or "on" or "ON" or "yes" => true,
            "0" or "0.0" or "off" or "OFF" or "no" => false,
            _ when bool.TryParse(cell, out var level) => level,
            _ => null,
        };

    private static ReadingUnit UnitOf(Scale scale) =>
        scale switch
        {
            Scale.Celsius => ReadingUnit.Celsius,
            Scale.Fahrenheit => ReadingUnit.Fahrenheit,
            Scale.Kelvin => ReadingUnit.Kelvin,
            _ => ReadingUnit.Unknown,
        };

    /// <summary>Checks the row's width and reads its time.</summary>
    private bool TryStartRow()
    {
        // An unquoted decimal comma would otherwise pass as a whole number.
        if (table.Width > _width && table.TryNumber(_width, out _))
        {
            table.Skips.Add(
                $"{table.Width} cells under {_width} headers; a decimal comma needs quotes, or semicolons between cells"
            );
            return false;
        }
        if (columns.HasBlocks || time.TryRead(out _rowTime))
            return true;
        _titles.NoteLine();
        Sections.SkipOtherTable(table);
        return false;
    }

    private void FollowTime()
    {
        _later.Check(_lastTime, _rowTime);
        _titles.CheckRow(_rowTime);
        if (_hasSkippedRow && _lastTime is { } last)
            options.Omitted(new(null, Instant.Min(last, _rowTime), Instant.Max(last, _rowTime)));
        _hasSkippedRow = false;
        _lastTime = _rowTime;
    }

    private SignalKind KindOfRow()
    {
        var hasOnlyEdges = !columns.HasSightings && _values.Count == 0;
        if (columns.HasEdges && (hasOnlyEdges || !table[columns.Eye].IsEmpty))
            return SignalKind.Edge;
        if (columns.HasSightings && (!columns.NamesSensorsInRows || table[columns.Sensor].IsEmpty))
            return SignalKind.Sighting;
        return SignalKind.Reading;
    }

    private bool TryReadEdge(out Signal signal)
    {
        signal = default;
        if (ParseLevel(table[columns.Level]) is not { } isOn)
        {
            table.Skips.Add(columns.Level, "1, 0, true or false");
            return false;
        }

        signal = Signal.Edge(_rowTime, _names.Get(table[columns.Eye]), isOn);
        return HasName(columns.Eye);
    }

    private bool TryReadSighting(out Signal signal)
    {
        var item = _names.Get(table[columns.Item]);
        var location = _names.Get(table[columns.Location]);
        signal = Signal.Sighting(_rowTime, item, location, ReadDestination());
        return HasName(columns.Item) && HasName(columns.Location);
    }

    private string? ReadDestination()
    {
        if (columns.Destination == Table.Absent || table[columns.Destination].Length is 0 or > NamePool.MaxNameLength)
            return null;
        return _names.Get(table[columns.Destination]);
    }

    private bool TryReadValue(ValueColumn column, out Signal signal)
    {
        signal = default;
        if (!table.TryNumber(column.Index, out var number, out var scale))
            return TryReadOtherText(column, out signal);
        if (!TryDescribe(column, scale, out var value))
            return false;
        signal = ToReading(number, value);
        return true;
    }

    /// <summary>A cell that holds no number is skipped, unless it says that the logger's scale was left.</summary>
    private bool TryReadOtherText(ValueColumn column, out Signal signal)
    {
        signal = default;
        if (table[column.Index].IsEmpty)
        {
            // With a column per sensor, an empty cell is how a gap is written. With one, the row may be a remark.
            if (_values.Count > 1)
                return false;
            table.Skips.Add(column.Index, "a number");
            options.Omitted(new(null, _rowTime, _rowTime));
            return false;
        }

        var side = table.OffScaleIn(column.Index, out var end, out var scale);
        if (!TryDescribe(column, scale, out var value))
            return false;
        signal = ToReading(end, value);
        if (side is not null && options.BreaksLimit(value.Sensor, side.Value, signal.Value))
        {
            table.Skips.AddOffScale(column.Index);
            return true;
        }

        table.Skips.Add(column.Index, "a number");
        options.Omitted(new(value.Sensor, _rowTime, _rowTime));
        return false;
    }

    /// <summary>Finds whose a value is and what it measures; false if it is skipped for that.</summary>
    private bool TryDescribe(ValueColumn column, Scale? scaleInCell, out RowValue value)
    {
        value = new RowValue
        {
            Sensor = SensorOf(column),
            Scale = scaleInCell,
            Meaning = column.Meaning,
        };
        if (columns.HasBlocks && !column.Time!.TryRead(out _rowTime))
            return false;
        if (column.UnitColumn >= 0 && !TryApplyUnit(column.UnitColumn, ref value))
            return false;
        if (columns.MixesQuantities && !TryApplyName(ref value))
            return false;
        if (value is { Meaning.Quantity: Quantity.Unknown, Scale: null })
            Presumptions.Add(value.Sensor);
        value.Scale ??= column.Scale ?? options.Scale;
        return true;
    }

    private string SensorOf(ValueColumn column)
    {
        if (!columns.NamesSensorsInRows)
            return column.Name;
        if (_values.Count == 1)
            return _names.Get(table[columns.Sensor]);
        return _names.Get($"{table[columns.Sensor]} {column.Name}");
    }

    /// <summary>Takes the scale from the row's unit, and skips a value whose unit is no temperature's.</summary>
    private bool TryApplyUnit(int unitColumn, ref RowValue value)
    {
        var unit = table[unitColumn];
        if (unit.IsEmpty)
            return true;
        value.Scale = Cells.ScaleOf(unit);
        if (value.Scale is not null)
            return true;
        if (value.Meaning.Quantity != Quantity.Other)
            value.Meaning = new(Quantity.Other, Measure.Unknown);
        if (IsWantedAnyway(value.Sensor))
            return true;
        table.Skips.Add(unitColumn, "°C, °F or K");
        return false;
    }

    /// <summary>
    /// Judges a value by the name of its quantity, or else of its sensor. The name may also give the scale.
    /// </summary>
    private bool TryApplyName(ref RowValue value)
    {
        var name = value.Sensor;
        var namesQuantity = columns.QuantityName >= 0 && !HasUsualQuantity();
        if (namesQuantity)
        {
            if (!HasName(columns.QuantityName))
                return false;
            name = _names.Get(table[columns.QuantityName]);
            value.Sensor = _names.Get($"{value.Sensor} {name}");
        }
        else if (!columns.JudgesSensorNames)
        {
            name = columns.UsualQuantity!;
        }

        // A sensor may be called anything, so its name counts for less than a quantity's.
        var (meaning, scale) = MeaningOf(name);
        var isTemperature = meaning.Quantity switch
        {
            Quantity.Temperature => true,
            Quantity.Unknown => !namesQuantity || value.Scale is not null,
            _ => !namesQuantity && value.Scale is not null,
        };
        if (!isTemperature && !IsWantedAnyway(value.Sensor))
        {
            table.Skips.Add(
                $"by its name, {PlainText.Excerpt(value.Sensor)} is no temperature reading; "
                    + "name it in the configuration to have it read"
            );
            return false;
        }

        if (!isTemperature || meaning.Quantity == Quantity.Temperature)
            value.Meaning = meaning;
        value.Scale ??= scale;
        return true;
    }

    private bool HasUsualQuantity()
    {
        var cell = table[columns.QuantityName];
        return columns.UsualQuantity is { } usual && (cell.IsEmpty || _names.Get(cell) == usual);
    }

    private (ValueMeaning Meaning, Scale? Scale) MeaningOf(string name)
    {
        if (_meanings.TryGetValue(name, out var known))
            return known;
        var found = (ValueMeaning.Of(name), ColumnWords.ScaleIn(name));
        if (_meanings.Count < MaxRememberedNames)
            _meanings[name] = found;
        return found;
    }

    /// <summary>A value whose scale is known is converted to the unit that its sensor's rule expects.</summary>
    private Signal ToReading(double number, in RowValue value)
    {
        var measure = value.Meaning.Measure;
        if (value.Scale is not { } scale)
            return Signal.Reading(_rowTime, value.Sensor, number, measure);

        var unit = UnitOf(scale);
        if (options.UnitOf(value.Sensor) is { IsPlain: false } expected)
        {
            number = expected.FromCelsius(Cells.ToCelsius(number, scale));
            unit = expected.ReadingUnit;
        }

        // A scale that the user gives applies to every column, and does not make a temperature of what is none.
        if (value.Meaning.Quantity == Quantity.Other)
            return Signal.Reading(_rowTime, value.Sensor, number, new(measure.Measurand));
        return Signal.Reading(_rowTime, value.Sensor, number, new(Measurand.Temperature, unit));
    }

    private bool IsWantedAnyway(string sensor) => options.TakesAnyQuantity || options.IsNamed(sensor);

    private bool HasName(int column)
    {
        var fits = table[column].Length is > 0 and <= NamePool.MaxNameLength;
        if (!fits)
            table.Skips.Add(column, $"a name of 1 to {NamePool.MaxNameLength} characters");
        return fits;
    }

    /// <summary>What is known so far of one value in the current row.</summary>
    private struct RowValue
    {
        public string Sensor;
        public Scale? Scale;
        public ValueMeaning Meaning;
    }
}
