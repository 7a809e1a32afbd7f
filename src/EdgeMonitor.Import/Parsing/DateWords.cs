namespace EdgeMonitor.Import.Parsing;

/// <summary>The words that occur in dates, in the languages that loggers commonly export.</summary>
internal static class DateWords
{
    private const int LongestMonthName = 10;

    // Each month's first letters in English, German, French, Spanish, Italian, Portuguese, Dutch, Russian and Polish,
    // and its name in Chinese.
    private static readonly string[][] Months =
    [
        ["jan", "ene", "gen", "jän", "一月", "янв", "sty"],
        ["feb", "fév", "fev", "二月", "фев", "lut"],
        ["mar", "mär", "mrz", "mrt", "maa", "三月", "мар"],
        ["apr", "avr", "abr", "四月", "апр", "kwi"],
        ["may", "mai", "mag", "mei", "五月", "maj", "май", "мая"],
        ["jun", "juin", "giu", "六月", "июн", "cze"],
        ["jul", "juil", "lug", "七月", "июл", "lip"],
        ["aug", "aoû", "aou", "ago", "八月", "авг", "sie"],
        ["sep", "set", "九月", "сен", "wrz"],
        ["oct", "okt", "ott", "十月", "out", "окт", "paź"],
        ["nov", "十一月", "ноя", "lis"],
        ["dec", "dez", "déc", "dic", "十二月", "дек", "gru"],
    ];

    private static readonly string[] Weekdays =
    [
        "monday",
        "tuesday",
        "wednesday",
        "thursday",
        "friday",
        "saturday",
        "sunday",
    ];

    // Some start like a month, so these count only in front of a whole date.
    private static readonly string[] OtherWeekdays =
    [
        "montag",
        "dienstag",
        "mittwoch",
        "donnerstag",
        "freitag",
        "samstag",
        "sonntag",
        "lundi",
        "mardi",
        "mercredi",
        "jeudi",
        "vendredi",
        "samedi",
        "dimanche",
        "lunes",
        "martes",
        "miércoles",
        "jueves",
        "viernes",
        "sábado",
        "domingo",
        "lunedì",
        "martedì",
        "mercoledì",
        "giovedì",
        "venerdì",
        "sabato",
        "domenica",
        "maandag",
        "dinsdag",
        "woensdag",
        "donderdag",
        "vrijdag",
        "zaterdag",
        "zondag",
    ];

    /// <summary>From 1 to 12, or null. The word is in lower case.</summary>
    public static int? MonthOf(string word)
    {
        if (word.Length > LongestMonthName)
            return null;
        foreach (var (index, stems) in Months.Index())
        {
            if (stems.Any(stem => word.StartsWith(stem, StringComparison.Ordinal)))
                return index + 1;
        }

        return null;
    }

    /// <summary>The length of a weekday, not in English, that starts the cell; 0 if there is none.</summary>
    public static int WeekdayLength(ReadOnlySpan<char> cell)
    {
        var length = cell.IndexOfAny(' ', ',', '.');
        if (length < 2 || !char.IsLetter(cell[0]))
            return 0;
        foreach (var day in OtherWeekdays)
        {
            if (day.AsSpan().StartsWith(cell[..length], StringComparison.OrdinalIgnoreCase))
                return length;
        }

        return 0;
    }

    public static bool IsFiller(string word) =>
        word
            is "t"
                or "at"
                or "uhr"
                or "de"
                or "st"
                or "nd"
                or "rd"
                or "th"
                or "à"
                or "um"
                or "om"
                or "kl"
                or "klo"
                or "г"
                or "年"
                or "月"
                or "日"
                or "년"
                or "월"
                or "일";

    public static bool IsWeekday(string word) =>
        word
            is "火"
                or "水"
                or "木"
                or "金"
                or "土"
                or "화"
                or "수"
                or "목"
                or "금"
                or "토"
                or ['星', '期', _]
                or ['周', _]
                or [_, '曜', '日']
                or [_, '요', '일']
        || (word.Length >= 3 && Weekdays.Any(day => day.StartsWith(word, StringComparison.Ordinal)));
}
