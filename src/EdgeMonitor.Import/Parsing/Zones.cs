using System.Text.RegularExpressions;
using EdgeMonitor.Core.Text;

namespace EdgeMonitor.Import.Parsing;

/// <summary>Time zones as files name them.</summary>
internal static partial class Zones
{
    private static readonly Dictionary<string, double> Hours = new(StringComparer.OrdinalIgnoreCase)
    {
        { "WET", 0 },
        { "WEST", 1 },
        { "BST", 1 },
        { "CET", 1 },
        { "CEST", 2 },
        { "MEZ", 1 },
        { "MESZ", 2 },
        { "EET", 2 },
        { "EEST", 3 },
        { "MSK", 3 },
        { "SAST", 2 },
        { "EAT", 3 },
        { "WAT", 1 },
        { "EST", -5 },
        { "EDT", -4 },
        { "CST", -6 },
        { "CDT", -5 },
        { "MST", -7 },
        { "MDT", -6 },
        { "PST", -8 },
        { "PDT", -7 },
        { "AKST", -9 },
        { "AKDT", -8 },
        { "HST", -10 },
        { "IST", 5.5 },
        { "SGT", 8 },
        { "HKT", 8 },
        { "JST", 9 },
        { "KST", 9 },
        { "AWST", 8 },
        { "AEST", 10 },
        { "AEDT", 11 },
        { "NZST", 12 },
        { "NZDT", 13 },
    };

    private static readonly Dictionary<string, string> Regions = new(StringComparer.OrdinalIgnoreCase)
    {
        { "ET", "America/New_York" },
        { "CT", "America/Chicago" },
        { "MT", "America/Denver" },
        { "PT", "America/Los_Angeles" },
    };

    // A header that names both a zone's winter and its summer time means a clock that changes between them.
    private static readonly Dictionary<string, string> Pairs = new()
    {
        { "EST/EDT", "America/New_York" },
        { "CST/CDT", "America/Chicago" },
        { "MST/MDT", "America/Denver" },
        { "PST/PDT", "America/Los_Angeles" },
        { "AKST/AKDT", "America/Anchorage" },
        { "GMT/BST", "Europe/London" },
        { "WET/WEST", "Europe/Lisbon" },
        { "CET/CEST", "Europe/Berlin" },
        { "MEZ/MESZ", "Europe/Berlin" },
        { "EET/EEST", "Europe/Athens" },
        { "AEST/AEDT", "Australia/Sydney" },
        { "NZST/NZDT", "Pacific/Auckland" },
    };

    /// <summary>Whether a header or a label stands for a zone, and not for a time.</summary>
    public static bool NamesZone(string header) =>
        Cells.Plain(header) is "timezone" or "zone" or "tz" or "zeitzone" or "utcoffset" or "gmtoffset";

    public static bool IsAbbreviation(string word) => Hours.ContainsKey(word) || Regions.ContainsKey(word);

    /// <summary>
    /// CST is also China's, and IST also Ireland's and Israel's, so for those a zone that the user gave comes first.
    /// </summary>
    public static TimeZoneInfo FromAbbreviation(string name, TimeZoneInfo? given)
    {
        if (given is not null && name is "CST" or "IST")
            return given;
        if (Hours.TryGetValue(name, out var hours))
            return Fixed(TimeSpan.FromHours(hours));
        return Region(Regions[name]);
    }

    /// <summary>
    /// Whether a title line speaks of the zone, so that capitals in a product's name are not taken for one.
    /// </summary>
    public static bool IsStatedIn(string line) => ZoneStatement().IsMatch(line);

    /// <summary>Whether a line or a header says outright that it gives the zone.</summary>
    public static bool IsLabelledIn(string line) => ZoneLabel().IsMatch(line);

    /// <summary>Whether a line names a zone as Windows does, with the same offset all year.</summary>
    public static bool GivesWinterOffset(string line) => WindowsName().IsMatch(line);

    /// <summary>
    /// The zone that a header or a title names, as in "Date Time, GMT-07:00" or "Time (Europe/Berlin)".
    /// </summary>
    public static TimeZoneInfo? In(string text, TimeZoneInfo? given)
    {
        foreach (var (pair, region) in Pairs)
        {
            var reversed = string.Join('/', pair.Split('/').Reverse());
            if (text.Contains(pair, StringComparison.Ordinal) || text.Contains(reversed, StringComparison.Ordinal))
                return Region(region);
        }

        var mostExactFirst = ZoneWord()
            .Matches(text)
            .OrderBy(match => !match.Groups["region"].Success)
            .ThenBy(match => !match.Groups["offset"].Success);
        foreach (var match in mostExactFirst)
        {
            var at = 0;
            if (match.Groups["region"].Success && TimeZoneInfo.TryFindSystemTimeZoneById(match.Value, out var zone))
                return zone;
            if (
                match.Groups["offset"].Success
                && ReadOffset(match.Groups["offset"].Value.Replace(" ", "", StringComparison.Ordinal), ref at)
                    is { } offset
            )
            {
                if (given?.BaseUtcOffset == offset && WindowsName().IsMatch(text))
                    return given;
                return Fixed(offset);
            }
            if (match.Value is "UTC" or "GMT" or "utc")
                return TimeZoneInfo.Utc;
            if (match.Value.Length > 2 && IsAbbreviation(match.Value))
                return FromAbbreviation(match.Value, given);
        }

        if (SpelledOut().Match(text) is not { Success: true } name)
            return null;
        return given ?? Region(Regions[$"{name.Groups[1].Value[0]}T"]);
    }

    /// <summary>Reads <c>+2</c>, <c>-0700</c> or <c>+05:30</c>.</summary>
    public static TimeSpan? ReadOffset(ReadOnlySpan<char> text, ref int at)
    {
        var sign = text[at++] == '-' ? -1 : 1;
        var start = at;
        while (at < text.Length && (char.IsAsciiDigit(text[at]) || text[at] == ':'))
            at++;
        var digits = text[start..at].ToString().Replace(":", "", StringComparison.Ordinal);
        if (digits.Length is 0 or > 4)
            return null;
        var number = int.Parse(digits);
        var (hours, minutes) = digits.Length switch
        {
            <= 2 => (number, 0),
            _ => Math.DivRem(number, 100),
        };
        const int FarthestHours = 14;
        var offset = new TimeSpan(hours, minutes, 0);
        if (minutes >= 60 || offset.TotalHours > FarthestHours)
            return null;
        return offset * sign;
    }

    private static TimeZoneInfo Region(string id)
    {
        if (!TimeZoneInfo.TryFindSystemTimeZoneById(id, out var zone))
            throw new InputException($"the time zone {id} needs the package tzdata");
        return zone;
    }

    private static TimeZoneInfo Fixed(TimeSpan offset)
    {
        var sign = offset < TimeSpan.Zero ? '-' : '+';
        return TimeZoneInfo.CreateCustomTimeZone($"UTC{sign}{offset:hh\\:mm}", offset, null, null);
    }

    [GeneratedRegex(@"(?<!(?:AUS|Australian?|SA) )\b(Eastern|Central|Mountain|Pacific) (?:Standard |Daylight )?Time")]
    private static partial Regex SpelledOut();

    // "(UTC+01:00) Amsterdam, Berlin" gives only the winter's offset, so the user's zone says more if it agrees.
    [GeneratedRegex(@"\((?:UTC|GMT)[+-][0-9:]+\) \p{Lu}")]
    private static partial Regex WindowsName();

    [GeneratedRegex("time[ _]?zone|zeitzone|(?:utc|gmt)[ _]?offset", RegexOptions.IgnoreCase)]
    private static partial Regex ZoneLabel();

    [GeneratedRegex(@"(?i:time ?zone|zeitzone|utc ?offset|\btimes\b)|(?:UTC|GMT) ?[+-] ?[0-9]")]
    private static partial Regex ZoneStatement();

    [GeneratedRegex(
        @"(?<region>\b[A-Z][a-z]+(?:/[A-Z][A-Za-z_]+)+)"
            + @"|(?:UTC|GMT|(?<=[ (:]))\s?(?<offset>[+-] ?\d{1,2}(?::?\d\d)?)(?!\d)"
            + @"|(?<![A-Za-z])(?:[A-Z]{3,4}|utc)(?![A-Za-z])"
    )]
    private static partial Regex ZoneWord();
}
