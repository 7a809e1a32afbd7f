namespace EdgeMonitor.Records.Files.Times;

/// <summary>A time that is spread over a column each for the year, month and day, and perhaps the hour, minute and second.</summary>
internal sealed class DateParts(int[] columns)
{
    private static readonly string[][] Headers =
    [
        ["year", "yyyy", "yr", "jahr", "année", "año", "anno", "年"], ["month", "mo", "monat", "mois", "mes", "mese", "月"], ["day", "dd", "dy", "tag", "jour", "día", "dia", "giorno", "日"],
        ["hour", "hh", "hr", "stunde", "时", "時"], ["minute", "min", "分"], ["second", "sec", "ss", "sekunde", "秒"],
    ];

    public IReadOnlyList<int> Columns => columns;

    public static DateParts? Find(Table table) =>
        Headers.Select(names => table.Column(names)).TakeWhile(column => column >= 0 && table.SampleOf(column).Take(1).Any(cell => cell.All(char.IsAsciiDigit))).ToArray() is { Length: >= 3 } found ? new(found) : null;

    /// <param name="cell">Gives the row's cell in a column.</param>
    public DateTime? Read(Func<int, string> cell)
    {
        Span<int> parts = stackalloc int[Headers.Length];
        for (var part = 0; part < columns.Length; part++)
        {
            if (!int.TryParse(cell(columns[part]), out parts[part]))
                return null;
        }

        return parts is [>= 1900 and < 2200, >= 1 and <= 12, >= 1, >= 0 and <= 24, >= 0 and < 60, >= 0 and <= 60] && parts[2] <= DateTime.DaysInMonth(parts[0], parts[1])
            ? new DateTime(parts[0], parts[1], parts[2]) + new TimeSpan(parts[3], parts[4], parts[5])
            : null;
    }
}
