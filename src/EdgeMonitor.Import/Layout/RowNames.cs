using EdgeMonitor.Import.Parsing;
using EdgeMonitor.Import.Tables;
using EdgeMonitor.Import.Times;

namespace EdgeMonitor.Import.Layout;

/// <summary>Finds the columns that say, in each row, which sensor a value is from and which quantity it is.</summary>
internal static class RowNames
{
    /// <summary>In fewer rows than this, every name may differ by chance.</summary>
    private const int RowsToExpectRepeats = 5;

    // Rows share their times if there are no more moments than the first share of them. A column tells them apart if
    // it leaves the second share distinct.
    private const double SharedTimesShare = 0.75;
    private const double ToldApartShare = 0.95;
    private const int RowsToJudgeSharing = 4;

    private static readonly string[] DeviceHeaders = Split(
        "device device_id device_name probe probe_id channel logger logger_id entity_id tag name"
    );
    private static readonly string[] ItemHeaders = Split("id epc location");
    private static readonly string[] SerialHeaders = Split(
        "serial serialnumber serialno sn s/n seriennummer mac macaddress deveui node nodeid"
    );
    private static readonly string[] RemarkWords = Split(
        "status state event events flag flags alarm comment note notes"
    );

    /// <summary>What a column such as "type" may say of every row without naming a quantity.</summary>
    private static readonly string[] KindsOfRow = Split("sample record row point event state status interval");
    private static readonly string[] QuantityHeaders = Split(
        "type kind field metric measurement quantity parameter variable property key "
            + "sensortype measurementtype messgröße"
    );

    /// <summary>The column that names each row's sensor, if there is one.</summary>
    /// <param name="quantity">What <see cref="FindQuantity"/> found.</param>
    /// <param name="hasOnlyReadings">The table has no columns for edges or sightings.</param>
    public static int FindSensor(Table table, TimeColumn time, int quantity, bool hasItems, bool hasOnlyReadings)
    {
        int[] taken = [.. time.Columns, quantity];
        var free = table.Columns.Except(taken).ToList();
        if (!table.HasHeader)
        {
            return free.FirstOrDefault(
                column => IsMostlyFilled(table, column) && !table.SampleOf(column).Any(Cells.IsNumber),
                Table.Absent
            );
        }

        var named = table.Column("sensor", "sensor_id", "sensor_name");
        if (named >= 0 && (table.Column("value") >= 0 || !IsMeasured(table, named)))
            return named;

        free.RemoveAll(column => !IsMostlyFilled(table, column) || IsMeasured(table, column));
        var known = WithKnownHeaders(table, hasItems)
            .Where(free.Contains)
            .Where(column => MayRepeat(table, column))
            .ToList();
        if (!hasOnlyReadings)
            return known.FirstOrDefault(Table.Absent);

        var place = table.Column("location");
        if (known.Contains(place) && time.RunsOneWay && Places.FormRoute(table, place))
            known.Remove(place);
        var candidates = known.Concat(free.Where(column => MayHoldNames(table, column)));
        var apart = FindTellingApart(table, taken, candidates).ToList();

        // Vehicles are told apart by their places too, but have fewer names than those.
        if (apart.Contains(place) && apart.Exists(other => CountDistinct(table, other) < CountDistinct(table, place)))
            apart.RemoveAll(column => column == place);
        var serials = free.Where(column =>
            IsSerial(table, column) && CountDistinct(table, column) > 1 && Repeats(table, column)
        );
        return apart.Concat(known).Concat(serials).FirstOrDefault(Table.Absent);
    }

    /// <summary>
    /// The column that says which quantity each row's value is, if there is one. An export that is sorted by quantity
    /// shows only one in its first rows, so a column with one word counts too.
    /// </summary>
    public static int FindQuantity(Table table)
    {
        if (table.Column("value", "reading", "wert", "messwert") < 0)
            return Table.Absent;
        var headed = table.Columns.Where(column => IsHeadedAsQuantity(table, column)).ToList();
        var telling = headed.Where(column => NamesQuantities(table, column));
        var uniform = headed
            .Where(column => IsMostlyFilled(table, column) && CountDistinct(table, column) == 1)
            .Where(column => !KindsOfRow.Contains(Cells.Plain(table.SampleOf(column).First())))
            .OrderBy(column => ColumnWords.QuantityOf(table.SampleOf(column).First()) == Quantity.Unknown);
        return telling.Concat(uniform).FirstOrDefault(Table.Absent);
    }

    public static bool IsHeadedAsQuantity(Table table, int column) =>
        QuantityHeaders.Contains(Cells.Plain(table.Header[column]));

    private static string[] Split(string words) => words.Split(' ');

    private static IEnumerable<int> WithKnownHeaders(Table table, bool hasItems)
    {
        IEnumerable<string> headers = DeviceHeaders;
        if (!hasItems)
            headers = headers.Concat(ItemHeaders);
        return headers.Select(header => table.Column(header));
    }

    /// <summary>
    /// Where rows share their times, a column that tells them apart names the sensor, whatever its header.
    /// </summary>
    private static IEnumerable<int> FindTellingApart(Table table, int[] taken, IEnumerable<int> candidates)
    {
        var rows = table.Sample.Count;
        if (rows < RowsToJudgeSharing || CountCombinations(table, taken) > SharedTimesShare * rows)
            return [];
        return candidates.Where(column =>
            Repeats(table, column) && CountCombinations(table, [.. taken, column]) >= ToldApartShare * rows
        );
    }

    private static bool NamesQuantities(Table table, int column)
    {
        var said = table.SampleOf(column).Distinct().Select(ColumnWords.QuantityOf).ToList();
        return said.Count > 1 && (said.Contains(Quantity.Temperature) || said.TrueForAll(IsOther));

        static bool IsOther(Quantity quantity) => quantity == Quantity.Other;
    }

    private static bool MayHoldNames(Table table, int column)
    {
        if (ColumnWords.Words(table.Header[column]).Any(RemarkWords.Contains))
            return false;
        return IsSerial(table, column)
            || !table.SampleOf(column).Any(cell => Cells.IsNumber(cell) || DateText.TryParse(cell, out _));
    }

    private static bool IsSerial(Table table, int column) =>
        SerialHeaders.Contains(Cells.Plain(table.Header[column]).TrimEnd('.'));

    private static bool MayRepeat(Table table, int column) =>
        table.Sample.Count < RowsToExpectRepeats || CountDistinct(table, column) < table.Sample.Count;

    /// <summary>Each cell comes twice or more, on average.</summary>
    private static bool Repeats(Table table, int column) => CountDistinct(table, column) * 2 <= table.Sample.Count;

    private static int CountDistinct(Table table, int column) => table.SampleOf(column).Distinct().Count();

    private static int CountCombinations(Table table, int[] columns) =>
        table
            .Sample.Select(row => string.Join('\n', columns.Select(column => row.ElementAtOrDefault(column))))
            .Distinct()
            .Count();

    private static bool IsMostlyFilled(Table table, int column) =>
        table.SampleOf(column).Count() * 2 > table.Sample.Count;

    /// <summary>A column called "probe" may hold its readings and not its name.</summary>
    private static bool IsMeasured(Table table, int column) =>
        table.SampleOf(column).Any(cell => Cells.IsNumber(cell) && cell.AsSpan().ContainsAny('.', ',', '-'));
}
