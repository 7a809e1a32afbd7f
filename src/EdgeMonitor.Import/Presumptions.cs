using EdgeMonitor.Import.Layout;
using EdgeMonitor.Import.Parsing;

namespace EdgeMonitor.Import;

/// <summary>
/// Keeps the sensors whose values were taken for temperatures without evidence. It is told of values and not of
/// columns, so that it also knows of a sensor that a late row names.
/// </summary>
internal sealed class Presumptions(SignalColumns columns, SignalOptions options)
{
    private const int MaxSensors = 10_000;

    private readonly HashSet<string> _seen = [];
    private readonly List<string> _sensors = [];
    private readonly bool _isUsersChoice = options.Columns.Count > 0 || options.TakesAnyQuantity;

    /// <summary>A scale that is given for the whole file can only be that of its one sensor.</summary>
    private readonly bool _isSettledByScale =
        columns is { NamesSensorsInRows: false, Values: [var only] } && (only.Scale ?? options.Scale) is not null;

    public IReadOnlyList<string> Sensors => _sensors;

    /// <summary>Notes a value of which neither its header nor its row says what it measures.</summary>
    public void Add(string sensor)
    {
        if (_isUsersChoice || _isSettledByScale || _seen.Count == MaxSensors || !_seen.Add(sensor))
            return;
        if (!options.IsNamed(sensor) && !options.UnitOf(sensor).IsPlain && !NamesTemperature(sensor))
            _sensors.Add(sensor);
    }

    /// <summary>A column's header has been judged already, and a file's name is no evidence.</summary>
    private bool NamesTemperature(string sensor) =>
        columns.NamesSensorsInRows && ColumnWords.QuantityOf(sensor) == Quantity.Temperature;
}
