using EdgeMonitor.Core.Text;
using EdgeMonitor.Import.Parsing;
using EdgeMonitor.Import.Tables;
using EdgeMonitor.Import.Times;

namespace EdgeMonitor.Import.Layout;

/// <summary>
/// What each column of a file of signals is for. One file may hold readings, edges and sightings. A column that it
/// lacks is <see cref="Table.Absent"/>.
/// </summary>
internal sealed class SignalColumns
{
    public SignalColumns(Table table, TimeColumn time, SignalOptions options)
    {
        (Eye, Level) = BothOrNeither(table.Column("eye", "contact"), table.Column("blocked", "on"));
        (Item, Location) = BothOrNeither(
            table.Column("item", "item_id", "case_id", "bag_id", "id", "barcode", "epc"),
            table.Column("location", "activity", "station")
        );
        if (HasSightings)
            Destination = table.Column("destination");
        QuantityName = RowNames.FindQuantity(table);
        Sensor = RowNames.FindSensor(
            table,
            time,
            QuantityName,
            HasSightings,
            hasOnlyReadings: !HasSightings && !HasEdges
        );

        if (QuantityName >= 0 && table.SampleOf(QuantityName).Distinct().ToList() is [var sole])
        {
            if (ColumnWords.QuantityOf(sole) is Quantity.Temperature or Quantity.Unknown)
                UsualQuantity = Names.Normal(sole);
        }

        // With no other name, each quantity is a sensor.
        if (!NamesSensorsInRows && UsualQuantity is null)
        {
            Sensor = QuantityName;
            QuantityName = Table.Absent;
        }

        (Values, LeftAlone, Assumptions) = ValueColumns.Choose(
            table,
            [.. time.Columns, Eye, Level, Item, Location, Destination, Sensor, QuantityName],
            options
        );
        if (!NamesSensorsInRows && HasEdges)
            Values.Clear();
        if (!NamesSensorsInRows && HasSightings)
            TakeItemsForSensors(table);
        if (NamesSensorsInRows && options.Columns.Count == 0 && Values.Find(IsCalledValue) is { } only)
            Values = [only];
        if (Values.Count == 0 && !HasEdges && !HasSightings)
        {
            throw table.NoColumn(
                "of temperatures",
                "--column, or give a file of time,eye,blocked or id,timestamp,location"
            );
        }
        if (!NamesSensorsInRows)
            Values = SideBySide.WithTimes(table, time, Values);

        if (!HasEdges && !HasSightings)
            time.RefuseLostTimesOfDay([Sensor, QuantityName]);
        HasBlocks = Values.Exists(value => value.Time is not null);
        JudgesSensorNames = !options.TakesAnyQuantity && SensorNamesTellQuantities(table);
    }

    public int Eye { get; }

    public int Level { get; }

    public int Item { get; private set; }

    public int Location { get; }

    public int Destination { get; } = Table.Absent;

    /// <summary>The column that names each row's sensor.</summary>
    public int Sensor { get; private set; }

    /// <summary>The column that names each row's quantity.</summary>
    public int QuantityName { get; }

    /// <summary>
    /// The one quantity that the first rows name, unless it is known to be no temperature. It adds nothing to a
    /// sensor's name, while any other that comes later is judged by its own.
    /// </summary>
    public string? UsualQuantity { get; }

    public List<ValueColumn> Values { get; }

    public List<Assumption> Assumptions { get; }

    /// <summary>The names of the columns that hold digits and are not read.</summary>
    public List<string> LeftAlone { get; }

    public bool HasEdges => Eye >= 0;

    public bool HasSightings => Item >= 0;

    /// <summary>Otherwise each column of values is a sensor.</summary>
    public bool NamesSensorsInRows => Sensor >= 0;

    /// <summary>Blocks of columns stand side by side, each with its own time.</summary>
    public bool HasBlocks { get; }

    /// <summary>Only a name in each row tells a temperature from something else.</summary>
    public bool MixesQuantities => QuantityName >= 0 || JudgesSensorNames;

    /// <summary>That name may be the sensor's own.</summary>
    public bool JudgesSensorNames { get; }

    private static (int, int) BothOrNeither(int first, int second)
    {
        if (first >= 0 && second >= 0)
            return (first, second);
        return (Table.Absent, Table.Absent);
    }

    private static bool IsCalledValue(ValueColumn column) => Cells.Plain(column.Name) == "value";

    private static bool NamesTemperature(string name) => ColumnWords.QuantityOf(name) == Quantity.Temperature;

    /// <summary>A temperature beside an id and a place is that sensor's reading, not an item passing.</summary>
    private void TakeItemsForSensors(Table table)
    {
        Values.RemoveAll(value => !table.Labels(value.Index).Any(NamesTemperature));
        if (Values.Count == 0)
            return;
        Sensor = Item;
        Item = Table.Absent;
    }

    /// <summary>As in a home automation system's history.</summary>
    private bool SensorNamesTellQuantities(Table table)
    {
        if (!NamesSensorsInRows || Sensor == table.Column("sensor"))
            return false;
        if (RowNames.IsHeadedAsQuantity(table, Sensor))
            return true;
        return Sensor == table.Column("entity_id") || table.SampleOf(Sensor).Distinct().Any(NamesTemperature);
    }
}
