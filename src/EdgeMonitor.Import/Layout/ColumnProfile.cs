using System.Text.RegularExpressions;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Import.Parsing;
using EdgeMonitor.Import.Tables;

namespace EdgeMonitor.Import.Layout;

/// <summary>What the headers and the sample show of a column that may hold readings.</summary>
internal sealed partial class ColumnProfile
{
    /// <summary>Fewer numbers than this may count up, or be 0 and 1, by chance.</summary>
    private const int FewestForPattern = 6;

    /// <summary>A spreadsheet's day numbers and Unix time are above this, and temperatures below.</summary>
    private const double SmallestTime = 20_000;

    /// <summary>Left in a name for the " (2)" that tells it from its twin.</summary>
    private const int RoomForSuffix = 8;

    /// <summary>What rounding both scales to a tenth can add up to.</summary>
    private const double RoundingKelvin = 0.09;

    private const int MostDecimals = 4;

    /// <summary>A person changes a setting in fewer of the rows than this.</summary>
    private const double SettingChangeShare = 0.1;

    private readonly Table _table;
    private readonly int _index;
    private readonly string _header;
    private readonly List<string> _labels;
    private readonly List<double> _numbers = [];
    private readonly Scale? _scaleInCells;
    private readonly Scale? _scaleInLabels;

    /// <param name="names">The names that other columns have taken, to which this one's is added.</param>
    public ColumnProfile(Table table, int index, HashSet<string> names)
    {
        _table = table;
        _index = index;
        _header = table.Header[index];
        _labels = [.. table.Labels(index)];
        foreach (var cell in table.SampleOf(index))
        {
            if (!Cells.TryNumber(cell, mayHaveDecimalComma: true, out var number, out var scaleInCell))
                continue;
            _numbers.Add(number);
            _scaleInCells ??= scaleInCell;
        }

        _scaleInLabels = FindScaleInLabels();
        var unitColumn = FindUnitColumn();
        var tellingLabel = _labels.Find(label => ColumnWords.QuantityOf(label) != Quantity.Unknown);
        Quantity = JudgeQuantity(tellingLabel, unitColumn);
        var meaning = ValueMeaning.Of(Quantity, string.Join(' ', _labels));
        Column = new(index, ClaimName(tellingLabel, names), meaning, ChooseScale(), unitColumn);
    }

    public ValueColumn Column { get; }

    public Quantity Quantity { get; }

    /// <summary>Those in the sample, in the order of the rows.</summary>
    public IReadOnlyList<double> Numbers => _numbers;

    public bool HasNumbers => _numbers.Count > 0;

    public bool Varies => _numbers.Distinct().Count() > 1;

    public Scale? StatedScale => Column.Scale ?? _scaleInCells;

    public string Header => _header;

    /// <summary>The most decimal places that any of its numbers needs.</summary>
    public int Decimals =>
        Enumerable
            .Range(0, MostDecimals)
            .FirstOrDefault(
                places => _numbers.TrueForAll(number => Math.Round(number, places) == number),
                MostDecimals
            );

    public double Median => _numbers.Order().ElementAtOrDefault(_numbers.Count / 2);

    /// <summary>Whole or half degrees that seldom change, as a person sets them.</summary>
    public bool IsLikeSetting
    {
        get
        {
            var changes = _numbers.Zip(_numbers.Skip(1)).Count(step => step.First != step.Second);
            return _numbers.Count > 1 && changes <= SettingChangeShare * _numbers.Count && _numbers.TrueForAll(IsRound);
        }
    }

    /// <summary>It numbers the rows, or is a second copy of the time.</summary>
    public bool IsBookkeeping => Quantity != Quantity.Temperature && (IsCounter() || IsTime());

    /// <summary>Only ever 0 or 1, as a door, a fan or a compressor is.</summary>
    public bool IsSwitch =>
        Quantity == Quantity.Unknown
        && _numbers.Count >= FewestForPattern
        && _numbers.TrueForAll(number => number is 0 or 1);

    /// <summary>The lowest or highest temperature of each interval.</summary>
    public bool IsExtreme
    {
        get
        {
            if (Quantity != Quantity.Limit || !_labels.Exists(ColumnWords.NamesExtreme))
                return false;
            var otherWords = ColumnWords.Words(_header).Where(word => !ColumnWords.NamesExtreme(word));
            var rest = ColumnWords.QuantityOf(string.Join(' ', otherWords));
            return rest == Quantity.Temperature || (rest == Quantity.Unknown && _scaleInLabels is not null);
        }
    }

    public static bool IsRound(double number) => double.IsInteger(number * 2);

    /// <summary>The column's number in a row of the sample, if it has one there.</summary>
    public double? NumberIn(string[] row)
    {
        if (Cells.TryNumber(row.ElementAtOrDefault(_index), mayHaveDecimalComma: true, out var number, out _))
            return number;
        return null;
    }

    public bool IsFahrenheitCopyOf(ColumnProfile other)
    {
        if (Column.Scale != Scale.Fahrenheit || other.Column.Scale != Scale.Celsius)
            return false;
        if (_numbers.Count < 2 || _numbers.Count != other._numbers.Count)
            return false;
        var inCelsius = _numbers.Select(number => Cells.ToCelsius(number, Scale.Fahrenheit));
        return inCelsius.Zip(other._numbers).All(pair => Math.Abs(pair.First - pair.Second) < RoundingKelvin);
    }

    public bool IsCalled(string name) => Cells.Plain(name) == Cells.Plain(Column.Name);

    public static Scale? ScaleInTitles(IReadOnlyList<string> lines)
    {
        foreach (var line in lines)
        {
            if (UnitLine().Match(line) is { Success: true } match && Cells.ScaleOf(match.Groups[1].Value) is { } stated)
                return stated;
        }

        var mentioned = lines.Select(ColumnWords.ScaleIn).OfType<Scale>();
        if (mentioned.Distinct().ToList() is [var only])
            return only;
        return null;
    }

    [GeneratedRegex(@"(?:units?|scale|einheit)[""':=,;\s]+([^""',;\t]+)", RegexOptions.IgnoreCase)]
    private static partial Regex UnitLine();

    private Scale? FindScaleInLabels()
    {
        // Below the first label, a cell may be a bare unit.
        var inOtherLabels = _labels
            .Skip(1)
            .Select(label => Cells.ScaleOf(label) ?? ColumnWords.ScaleIn(label))
            .FirstOrDefault(scale => scale is not null);
        var scale = _labels.Take(1).Select(ColumnWords.ScaleIn).FirstOrDefault() ?? inOtherLabels;
        if (inOtherLabels is not null || ColumnWords.LastLetter(_header) is not ('C' or 'F'))
            return scale;

        // Beside probes A and B, an F is a sixth probe.
        if (_table.Header.Any(other => ColumnWords.LastLetter(other) is 'A' or 'B' or 'D' or 'E'))
            return null;
        if (scale is null && _header.EndsWith("_F", StringComparison.Ordinal))
            return Scale.Fahrenheit;
        return scale;
    }

    private Scale? ChooseScale()
    {
        var mayBeCelsius =
            _scaleInLabels == Scale.Celsius || (_scaleInLabels is null && Quantity == Quantity.Temperature);
        if (mayBeCelsius && _labels.Exists(ColumnWords.NamesTenths) && _numbers.TrueForAll(double.IsInteger))
            return Scale.TenthsOfCelsius;
        if (_scaleInLabels is null && Quantity is Quantity.Temperature or Quantity.Unknown)
            return ScaleInTitles(_table.Preamble);
        return _scaleInLabels;
    }

    private int FindUnitColumn()
    {
        int[] places = [_index + 1, _index - 1, _table.Column("unit", "units")];
        return places.FirstOrDefault(
            column => column >= 0 && column < _table.Header.Count && HoldsOwnUnits(column),
            Table.Absent
        );
    }

    /// <summary>A unit belongs to the number on its left, unless there is none there.</summary>
    private bool HoldsOwnUnits(int column)
    {
        var isCalledUnit = Cells.Plain(_table.Header[column]) is "unit" or "units" or "einheit" or "unité" or "uom";
        if (column != _index + 1)
            return isCalledUnit && (column == 0 || !_table.SampleOf(column - 1).Any(Cells.IsNumber));
        var cells = _table.SampleOf(column).DefaultIfEmpty("");
        return isCalledUnit || cells.All(cell => cell.Length > 1 && Cells.ScaleOf(cell) is not null);
    }

    private Quantity JudgeQuantity(string? tellingLabel, int unitColumn)
    {
        if (_labels.Exists(ColumnWords.MayBeLimit) && _numbers.Count > 1 && (!Varies || IsLikeSetting))
            return Quantity.Limit;

        // In a home automation system's history, "state" holds every kind of value.
        var isEntityState = Cells.Plain(_header) == "state" && _table.Column("entity_id") >= 0;
        var named = Quantity.Unknown;
        if (tellingLabel is not null && !isEntityState)
            named = ColumnWords.QuantityOf(tellingLabel);

        var hasUnits = unitColumn >= 0;
        var isValueWithUnits = hasUnits && Cells.Plain(_header) is "value" or "reading";
        var hasScale =
            (_scaleInLabels ?? _scaleInCells) is not null
            || (hasUnits && _table.SampleOf(unitColumn).Any(cell => Cells.ScaleOf(cell) is not null));
        if (hasScale && (named == Quantity.Unknown || isValueWithUnits))
            return Quantity.Temperature;

        // As "temp_status" and "Temperature sensor ID": the last word says what the whole numbers are.
        var isOfWholeNumbers = HasNumbers && _numbers.TrueForAll(double.IsInteger);
        if (named == Quantity.Temperature && !hasScale && isOfWholeNumbers && ColumnWords.EndsAsOther(_header))
            return Quantity.Other;
        if (named == Quantity.Unknown && (hasUnits || HasOtherUnit()))
            return Quantity.Other;
        return named;
    }

    /// <summary>Whatever stands in a row of units, and is no temperature's unit, is that of something else.</summary>
    private bool HasOtherUnit() =>
        _table.OtherHeaders.Any(row =>
            row.ElementAtOrDefault(_index) is { } cell
            && cell.Any(char.IsLetter)
            && !ColumnWords.IsBareDegrees(cell)
            && row.Any(ColumnWords.IsUnit)
        );

    private string ClaimName(string? tellingLabel, HashSet<string> names)
    {
        // A header such as "1" is a channel's number, and another row says of what.
        var name = _header;
        if (!_header.Any(char.IsLetter) && tellingLabel is not null && tellingLabel != _header)
            name = $"{tellingLabel} {_header}".Trim();
        if (name.Length == 0)
            name = $"column {_index + 1}";
        name = name[..Math.Min(name.Length, NamePool.MaxNameLength - RoomForSuffix)];

        var unique = name;
        for (var copy = 2; !names.Add(unique); copy++)
            unique = $"{name} ({copy})";
        return unique;
    }

    private bool IsCounter()
    {
        var plain = Cells.Plain(_header);
        var isUnnamed = _header.Length == 0;
        if (!HasNumbers || plain == "value" || (!isUnnamed && _numbers.Count < FewestForPattern))
            return false;
        var mayStartAnywhere = plain == "reading" || (isUnnamed && _index == 0);
        var countsUp = _numbers.Zip(_numbers.Skip(1)).All(pair => pair.Second == pair.First + 1);
        return countsUp && (mayStartAnywhere || _numbers[0] is 0 or 1);
    }

    private bool IsTime() => ColumnWords.NamesTime(_header) && _numbers.TrueForAll(number => number > SmallestTime);
}
