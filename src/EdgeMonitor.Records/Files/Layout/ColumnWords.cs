using System.Text.RegularExpressions;

namespace EdgeMonitor.Records.Files.Layout;

internal enum Quantity
{
    Unknown,
    Temperature,

    /// <summary>A temperature that is a limit, a set point or an extreme rather than a reading.</summary>
    Limit,
    Other,
}

/// <summary>What headers say about their columns, in the languages that loggers commonly export.</summary>
internal static partial class ColumnWords
{
    private static readonly string[] TimeWords = ["time", "timestamp", "date", "datetime", "ts", "epoch", "unix", "utc", "hour", "datum", "zeit", "uhrzeit", "zeitstempel", "heure", "fecha", "hora", "data", "ora", "tijd", "дата", "время", "时间", "日期", "日時"];
    private static readonly string[] TemperatureStems = ["temp", "therm", "celsius", "fahrenheit", "ntc", "pt100", "темп", "温度", "온도"];
    private static readonly string[] LimitWords = ["limit", "limits", "ll", "hl", "ul", "threshold", "setpoint", "set", "sp", "alarm", "min", "max", "minimum", "maximum", "grenzwert", "sollwert", "limite", "mkt", "offset"];
    private static readonly string[] NeverTemperatureStems = ["dew", "taupunkt", "humidex", "heatindex"];
    private static readonly string[] HumidityStems = ["humid", "feucht", "humed", "umid", "влажн", "湿度"];

    private static readonly string[] OtherWords =
    [
        "rh", "hum", "hr", "index", "idx", "no", "nr", "number", "num", "row", "record", "reading", "sample", "point", "id", "serial", "sn", "seq", "sequence", "count", "elapsed", "interval",
        "battery", "batt", "volt", "volts", "voltage", "current", "power", "pressure", "light", "lux", "lx", "illuminance", "rssi", "signal", "co2", "shock", "vpd", "flow", "speed", "accelerometer",
        "lat", "latitude", "lon", "lng", "longitude", "altitude", "status", "state", "flag", "flags", "event", "events", "label", "anomaly", "changepoint", "year", "month", "day", "minute", "second",
    ];

    public static bool NamesTime(string header) => Words(header).Any(TimeWords.Contains);

    public static bool NamesTimeOfDay(string header) => Words(header) is ["time" or "hour" or "zeit" or "uhrzeit" or "heure" or "hora" or "ora" or "tijd" or "время", .. var rest] && rest.All(word => word is "hh" or "mm" or "ss" or "hhmm" or "hhmmss" or "utc" or "local");

    public static bool IsFamiliar(string header) =>
        NamesTime(header) || Cells.Plain(header) is "sensor" or "value" or "eye" or "blocked" or "id" or "item" or "location" || QuantityOf(header) == Quantity.Temperature;

    /// <summary>Whether the header has a word such as "high", which marks a limit only if the column's value never changes.</summary>
    public static bool MayBeLimit(string header) => Words(header).Any(word => word is "high" or "low" or "hi" or "lo" or "upper" or "lower" or "target");

    public static Scale? ScaleIn(string header) => Cells.ScaleOf(header.Length > 1 ? header : "") ?? (UnitInHeader().Match(header) is { Success: true } unit ? Cells.ScaleOf(unit.Groups["unit"].Value) : null);

    /// <summary>The strongest evidence wins, so "Current temperature" is a temperature and "Dew point (°C)" is not.</summary>
    public static Quantity QuantityOf(string header)
    {
        var (words, plain) = (Words(header), Cells.Plain(header));
        var isTemperature = plain == "t" || words.Any(word => TemperatureStems.Any(stem => word.StartsWith(stem, StringComparison.Ordinal))) || plain.Contains("temperatur", StringComparison.Ordinal);
        return NeverTemperatureStems.Any(plain.Contains) ? Quantity.Other
            : words.Any(LimitWords.Contains) ? Quantity.Limit
            : ScaleIn(header) is not null ? Quantity.Temperature
            : HumidityStems.Any(plain.Contains) || header.Contains('%') ? Quantity.Other
            : isTemperature ? Quantity.Temperature
            : header == "#" || OtherUnit().IsMatch(header) || (words.Any(OtherWords.Contains) && words is not ["no", _]) ? Quantity.Other
            : Quantity.Unknown;
    }

    private static string[] Words(string header) => [.. Word().Matches(header).Select(word => word.Value.ToLowerInvariant())];

    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{Lo}+|\d+")]
    private static partial Regex Word();

    [GeneratedRegex(@"[°º˚*] ?(?<unit>[CFС])(?!\p{L})|(?<unit>[℃℉]|(?i:celsius|fahrenheit|kelvin))|(?i:deg(?:rees?)?)[ ._]?(?<unit>[CFcf])(?!\p{L})|[(\[] ?(?<unit>[CFK]) ?[)\]]|(?i:temp\p{L}*?)(?:[ _,.-]+(?<unit>[CFcf])|(?<unit>[CF]))$")]
    private static partial Regex UnitInHeader();

    // A unit in brackets, or alone in a row of units; a lone letter is more likely a probe's name.
    [GeneratedRegex(@"[(\[] ?(?:m?[VAg]|k?Wh?|[hk]?Pa|m?bar|psi|pp[mb]|dBm?|Hz|\p{L}{1,2}/\p{L}{1,2}[23²³]?) ?[)\]]|^(?:m[VA]|kWh?|[hk]?Pa|m?bar|psi|pp[mb]|dBm?|lxh|Hz|\p{L}{1,2}/\p{L}{1,2}[23²³]h?)$")]
    private static partial Regex OtherUnit();
}
