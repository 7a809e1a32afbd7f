using EdgeMonitor.Core.Signals;
using EdgeMonitor.Import.Parsing;
using EdgeMonitor.Import.Tables;

namespace EdgeMonitor.Import.Layout;

/// <summary>Knows, by their values, the columns that are in degrees and yet come from no probe.</summary>
internal static class DerivedColumns
{
    // The Magnus formula, with the constants of the WMO's Guide to Instruments and Methods of Observation.
    private const double MagnusFactor = 17.62;
    private const double MagnusCelsius = 243.12;

    /// <summary>What a humidity in whole percent, and another maker's formula, can add up to.</summary>
    private const double DewPointToleranceKelvin = 0.4;

    /// <summary>In damper air the dew point is so near the temperature that a second probe would pass for it.</summary>
    private const double DampestPercent = 90;

    /// <summary>What rounding three numbers to a tenth can add up to.</summary>
    private const double DeviationTolerance = 0.151;

    private const int FewestRows = 5;
    private const int MostRows = 300;

    /// <summary>Each column is compared with each pair of others, so a very wide table is left unjudged.</summary>
    private const int MostColumns = 64;

    /// <summary>Any other word, as in "outside temperature", may name a second probe.</summary>
    private static readonly string[] MeasuredWords = ["current", "actual", "measured", "present", "local", "ist"];

    /// <summary>Whether a column follows the dew point of another temperature and a humidity.</summary>
    public static bool IsDewPoint(Table table, ColumnProfile column, List<ColumnProfile> all)
    {
        if (all.Count > MostColumns || !column.Varies)
            return false;
        var humidities = all.Where(other => other.Column.Meaning.Measure.Measurand == Measurand.Humidity);
        var airs = all.FindAll(other => other != column && other.Quantity is Quantity.Temperature or Quantity.Unknown);
        return humidities.Any(humidity => airs.Exists(air => FollowsDewPoint(table, column, air, humidity)));
    }

    /// <summary>
    /// A thermostat's history has "temperature" beside "current temperature". The plainer name is the set point if its
    /// values are those of a setting, and the other's are not.
    /// </summary>
    public static bool IsSetPoint(ColumnProfile column, List<ColumnProfile> temperatures)
    {
        if (temperatures.Count > MostColumns || !column.IsLikeSetting)
            return false;
        var terms = ColumnWords.Terms(column.Header);
        return terms is [var only]
            && ColumnWords.QuantityOf(only) == Quantity.Temperature
            && !column.Header.Any(char.IsDigit)
            && temperatures.Exists(other => IsQualified(other) && other.HasNumbers && !other.IsLikeSetting);

        bool IsQualified(ColumnProfile other) =>
            ColumnWords.Terms(other.Header) is { Length: > 1 } longer
            && longer.Contains(terms[0])
            && longer.Any(MeasuredWords.Contains);
    }

    /// <summary>Whether a column is another temperature less a set point or a limit.</summary>
    public static bool IsDeviation(Table table, ColumnProfile column, List<ColumnProfile> all)
    {
        if (all.Count > MostColumns || !column.Varies)
            return false;

        // Less a setting of 0, a temperature is its own deviation.
        var settings = all.Where(other => other.Quantity == Quantity.Limit && Math.Abs(other.Median) >= 1);
        var airs = all.FindAll(other => other != column && other.Quantity is Quantity.Temperature or Quantity.Unknown);
        return settings.Any(setting => airs.Exists(air => FollowsDifference(table, column, air, setting)));
    }

    private static bool FollowsDifference(Table table, ColumnProfile column, ColumnProfile air, ColumnProfile setting)
    {
        var misses = table
            .Sample.Take(MostRows)
            .Select(row => air.NumberIn(row) - setting.NumberIn(row) - column.NumberIn(row))
            .OfType<double>()
            .ToList();
        return misses.Count >= FewestRows && misses.TrueForAll(miss => Math.Abs(miss) <= DeviationTolerance);
    }

    private static bool FollowsDewPoint(Table table, ColumnProfile column, ColumnProfile air, ColumnProfile humidity)
    {
        var agreeing = 0;
        foreach (var row in table.Sample.Take(MostRows))
        {
            if (humidity.NumberIn(row) is not (> 0 and <= DampestPercent and var percent))
                continue;
            if (Celsius(air, row) is not { } celsius || Celsius(column, row) is not { } found)
                continue;
            if (!(Math.Abs(found - DewPoint(celsius, percent)) <= DewPointToleranceKelvin))
                return false;
            agreeing++;
        }

        return agreeing >= FewestRows;
    }

    private static double? Celsius(ColumnProfile column, string[] row)
    {
        if (column.NumberIn(row) is not { } number)
            return null;
        return Cells.ToCelsius(number, column.StatedScale ?? Scale.Celsius);
    }

    private static double DewPoint(double celsius, double percent)
    {
        var gamma = Math.Log(percent / 100) + (MagnusFactor * celsius / (MagnusCelsius + celsius));
        return MagnusCelsius * gamma / (MagnusFactor - gamma);
    }
}
