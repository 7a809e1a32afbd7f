using EdgeMonitor.Core.Text;
using EdgeMonitor.Import.Layout;
using EdgeMonitor.Import.Parsing;
using EdgeMonitor.Import.Tables;
using EdgeMonitor.Import.Times;

namespace EdgeMonitor.Import;

/// <summary>The line that tells a user how a file of signals is being read.</summary>
internal static class SignalFileWording
{
    /// <param name="givenScale">The user's, for values whose scale the file does not state.</param>
    public static string Describe(Table table, TimeColumn time, SignalColumns columns, Scale? givenScale)
    {
        List<string> parts = [.. table.Notes, DescribeTime(time, columns)];
        if (columns.Values.Count > 0)
            parts.Add(DescribeReadings(table, columns, givenScale));
        if (columns.HasEdges)
            parts.Add("photo-eye edges");
        if (columns.HasSightings)
            parts.Add("item sightings");
        if (columns.LeftAlone.Count > 0)
            parts.Add($"left alone: {Shortlist(columns.LeftAlone.ConvertAll(name => PlainText.Excerpt(name)))}");
        return $"{table.Name}: {string.Join("; ", parts)}";
    }

    /// <summary>What was read on a guess; null if nothing was. It is whole once the file has been read.</summary>
    public static string? Presumption(SignalFile file)
    {
        if (file.Presumed.Count == 0)
            return null;
        var names = Shortlist([.. file.Presumed.Select(name => PlainText.Excerpt(name))]);
        return $"{file.Table.Name}: taken for temperatures, though no header or unit says so: {names}; "
            + "confirm or choose with --column, or name the sensors in the configuration";
    }

    /// <summary>What was not read, a sentence for each. It is whole once the file has been read to its end.</summary>
    public static IEnumerable<string> LeftOut(SignalFile file)
    {
        var table = file.Table;
        if (file.DoubtfulTime is { } time)
            yield return $"{table.Name}: {time}";
        if (file.LeftAlone.Count > 0)
        {
            var names = Shortlist([.. file.LeftAlone.Select(name => PlainText.Excerpt(name))]);
            yield return $"{table.Name}: columns that were not taken for temperatures: {names}";
        }
        if (table.Skips.Count > 0)
            yield return $"{table.Name}: {Words.Count(table.Skips.Count, "value")} skipped in all";
        if (table.Skips.OffScaleCells > 0)
        {
            var values = Words.Count(table.Skips.OffScaleCells, "value");
            yield return $"{table.Name}: {values} past the logger's scale in all";
        }
        foreach (var remark in table.Skips.Remarks)
            yield return remark;
    }

    private static string DescribeTime(TimeColumn time, SignalColumns columns)
    {
        var text = time.Description;
        if (columns.HasBlocks)
            text += ", and from each further block's own column";
        if (time.IsNewestFirst)
            text += ", newest first";
        return text;
    }

    private static string DescribeReadings(Table table, SignalColumns columns, Scale? givenScale)
    {
        var names = columns.Values.ConvertAll(value =>
            PlainText.Excerpt(value.Name) + DescribeScale(value, givenScale) + DescribeEmptiness(table, value)
        );
        var text = $"readings from {Shortlist(names)}";
        if (columns.NamesSensorsInRows)
            text += $" by {PlainText.Excerpt(table.Header[columns.Sensor])}";
        if (columns.QuantityName >= 0 && columns.UsualQuantity is null)
            text += $" and {PlainText.Excerpt(table.Header[columns.QuantityName])}";
        return text;
    }

    private static string DescribeEmptiness(Table table, ValueColumn value)
    {
        if (table.SampleOf(value.Index).Any())
            return "";
        return " (empty at first)";
    }

    private static string DescribeScale(ValueColumn value, Scale? givenScale)
    {
        if (value.UnitColumn >= 0)
            return " in each row's unit";
        return (value.Scale ?? givenScale) switch
        {
            Scale.Celsius => " in °C",
            Scale.Fahrenheit => " in °F",
            Scale.Kelvin => " in K",
            Scale.TenthsOfCelsius => " in tenths of °C",
            _ => "",
        };
    }

    private static string Shortlist(List<string> names)
    {
        var text = string.Join(", ", names.Take(Table.NamesShown));
        if (names.Count > Table.NamesShown)
            text += $" and {names.Count - Table.NamesShown} more";
        return text;
    }
}
