using System.Text.RegularExpressions;
using static EdgeMonitor.Import.Parsing.ColumnVocabulary;

namespace EdgeMonitor.Import.Parsing;

internal enum Quantity
{
    Unknown,
    Temperature,

    /// <summary>A temperature that is a limit, a set point or an extreme rather than a reading.</summary>
    Limit,
    Other,
}

/// <summary>What headers say about their columns.</summary>
internal static partial class ColumnWords
{
    public static bool NamesTime(string header) => Words(header).Any(TimeWords.Contains);

    public static bool NamesTimeOfDay(string header) =>
        Words(header) is [var first, .. var rest]
        && TimeOfDayWords.Contains(first)
        && rest.All(word => word is "hh" or "mm" or "ss" or "hhmm" or "hhmmss" or "utc" or "local");

    /// <summary>
    /// Whether a header is a time and nothing else, as "Date/Time (UTC)" is and "Time adjusted" is not.
    /// </summary>
    public static bool NamesOnlyTime(string header)
    {
        var words = Words(header.Split('(', '[', ',')[0]);
        return words.Any(IsSurelyTime) && words.All(word => TimeWords.Contains(word) || IsFiller(word));

        static bool IsSurelyTime(string word) => word is not ("data" or "utc") && TimeWords.Contains(word);

        static bool IsFiller(string word) =>
            word is "stamp" or "local" or "and" or "und" or "et" or "y" or "e" or "a" or "и";
    }

    /// <summary>
    /// Whether a header names the time of something other than the measurement, such as its upload or a maximum.
    /// </summary>
    public static bool NamesSecondaryTime(string header) =>
        Words(header).Any(word => ExtremeWords.Contains(word) || SecondaryTimeWords.Contains(word));

    /// <summary>Whether a header names a minimum or a maximum, and no limit.</summary>
    public static bool NamesExtreme(string header) =>
        Words(header) is var words && words.Any(ExtremeWords.Contains) && !words.Any(LimitWords.Contains);

    public static bool NamesStatistic(string label) => NamesExtreme(label) || Words(label).Any(StatisticWords.Contains);

    public static bool IsFamiliar(string header) =>
        NamesTime(header)
        || Cells.Plain(header) is "sensor" or "value" or "eye" or "blocked" or "id" or "item" or "location"
        || QuantityOf(header) == Quantity.Temperature;

    /// <summary>
    /// Whether the header has a word such as "high", which marks a limit only if the column's value never changes.
    /// </summary>
    public static bool MayBeLimit(string header) =>
        Words(header).Any(word => word is "high" or "low" or "hi" or "lo" or "upper" or "lower" or "target");

    public static Scale? ScaleIn(string header)
    {
        if (header.Length > 1 && Cells.ScaleOf(header) is { } whole)
            return whole;
        if (UnitInHeader().Match(header) is { Success: true } unit)
            return Cells.ScaleOf(unit.Groups["unit"].Value);
        return null;
    }

    /// <summary>
    /// The capital that ends a header such as <c>Fridge_F</c> or <c>Temp B</c>, which may be a unit or a probe's
    /// letter.
    /// </summary>
    public static char? LastLetter(string header)
    {
        if (
            header is [.., _, ' ' or '_' or '-' or '.', >= 'A' and <= 'Z']
            && Words(header) is not [.., "deg" or "degree" or "degrees", _]
            && header[^3] is not ('°' or 'º')
        )
        {
            return header[^1];
        }
        return null;
    }

    public static bool NamesHumidity(string header)
    {
        var plain = Cells.Plain(header);
        return (HumidityStems.Any(plain.Contains) || Words(header).Contains("rh"))
            && !NeverTemperatureStems.Any(plain.Contains);
    }

    /// <summary>Whether a header gives its unit as <c>0.1 °C</c>, <c>°C x10</c> or <c>1/10 °C</c>.</summary>
    public static bool NamesTenths(string header) => Tenths().IsMatch(header);

    /// <summary>
    /// The strongest evidence wins, so "Current temperature" is a temperature and "Dew point (°C)" is not.
    /// </summary>
    public static Quantity QuantityOf(string header)
    {
        var words = Words(header);
        var plain = Cells.Plain(header);
        var isTemperature =
            plain == "t"
            || words.Any(word => TemperatureStems.Any(stem => word.StartsWith(stem, StringComparison.Ordinal)))
            || plain.Contains("temperatur", StringComparison.Ordinal);
        if (
            NeverTemperatureStems.Any(plain.Contains)
            || (words is ["dp" or "dpt", .. var rest] && rest.All(word => Cells.ScaleOf(word) is not null))
            || words is ["r", "f" or "h"]
        )
        {
            return Quantity.Other;
        }
        if (words.Any(LimitWords.Contains) || words.Any(ExtremeWords.Contains) || LimitStems.Any(plain.Contains))
            return Quantity.Limit;
        if (ScaleIn(header) is not null)
            return Quantity.Temperature;
        if (HumidityStems.Any(plain.Contains) || header.Contains('%'))
            return Quantity.Other;
        if (isTemperature)
            return Quantity.Temperature;
        if (
            header is "#" or "№"
            || plain.StartsWith("co2", StringComparison.Ordinal)
            || OtherStems.Any(plain.Contains)
            || OtherUnit().IsMatch(header)
            || (words.Any(OtherWords.Contains) && words is not ["no", _])
        )
        {
            return Quantity.Other;
        }
        return Quantity.Unknown;
    }

    /// <summary>Whether a whole cell is a unit, of any quantity.</summary>
    public static bool IsUnit(string cell) =>
        cell is "%" or "%RH" || (cell.Length > 1 && Cells.ScaleOf(cell) is not null) || BareUnit().IsMatch(cell);

    /// <summary>Degrees that may be of temperature or of an angle.</summary>
    public static bool IsBareDegrees(string cell) => Cells.Plain(cell) is "deg" or "degrees";

    /// <summary>Whether a header names a place where probes hang. That is a hint, and no proof.</summary>
    public static bool NamesPlace(string header) =>
        Words(header) is var words && (words.Any(PlaceWords.Contains) || words is ["t", [>= '0' and <= '9', ..]]);

    /// <summary>Whether the last word names something else. "Current" and "sample" may also mean the reading.</summary>
    public static bool EndsAsOther(string header) =>
        Words(header) is [_, .., not ("current" or "sample" or "point" or "flow") and var last]
        && OtherWords.Contains(last);

    /// <summary>The words of a header without its numbers and its unit.</summary>
    public static string[] Terms(string header) =>
        [.. Words(header).Where(word => !char.IsDigit(word[0]) && word.Length > 1 && Cells.ScaleOf(word) is null)];

    public static string[] Words(string header) =>
        [.. Word().Matches(header).Select(word => word.Value.ToLowerInvariant())];

    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{Lo}+|\d+")]
    private static partial Regex Word();

    [GeneratedRegex(
        @"(?:[°º˚*?\uFFFD] ?|(?<!\p{L})o)(?<unit>[CFС])(?!\p{L})"
            + @"|(?<unit>[℃℉]|[华華摄摂攝]氏|(?i:celsius|fahrenheit|kelvin))"
            + @"|(?i:deg(?:rees?)?)[ ._]{0,2}(?<unit>[CFcf])(?!\p{L})|[(\[] ?(?<unit>[CFK]) ?[)\]]"
            + @"|(?i:temp\p{L}*?)(?:[ _,.-]+(?<unit>[CFcf])|(?<unit>[CF]))(?: [0-9]{1,2}|[ _](?i:avg|mean|min|max))?$"
    )]
    private static partial Regex UnitInHeader();

    [GeneratedRegex(@"(?<![0-9±])(?:0[.,]1|1/10) ?(?:[°º℃]|deg)|(?:[C℃] ?|[ (\[])[x×*] ?10(?![0-9])")]
    private static partial Regex Tenths();

    // A quotient such as m/s or W/m^2, or a common unit. "S/N" heads a row of serial numbers.
    [GeneratedRegex(@"^(?!(?i:s/n|n/a))(?:\p{L}{1,4}/\p{L}{1,2}\^?[23²³]?|mV|mA|kWh?|[hk]?Pa|m?bar|psi|ppm|dBm?|Hz)$")]
    private static partial Regex BareUnit();

    // A unit in brackets, or alone in a row of units; a lone letter is more likely a probe's name.
    [GeneratedRegex(
        @"[(\[] ?(?:m?[VAg]|k?Wh?|[hk]?Pa|m?bar|psi|pp[mb]|dBm?|Hz|\p{L}{1,4}/\p{L}{1,2}\^?[23²³]?) ?[)\]]"
            + @"|^(?:m[VA]|kWh?|[hk]?Pa|m?bar|psi|pp[mb]|dBm?|lxh|Hz|\p{L}{1,4}/\p{L}{1,2}\^?[23²³]h?)$"
    )]
    private static partial Regex OtherUnit();
}
