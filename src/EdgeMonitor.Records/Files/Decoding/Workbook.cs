using System.IO.Compression;
using System.Text;
using System.Xml;

namespace EdgeMonitor.Records.Files.Decoding;

/// <summary>Streams the largest sheet of an xlsx file, since loggers often put a summary on the first. Dates come out as ISO text.</summary>
internal static class Workbook
{
    private const long MaxBytes = 256 << 20, MaxSharedBytes = 512 << 20;
    private const int MaxColumns = 16_384, MaxRows = 1_048_576, DaysFrom1900To1904 = 1462;

    public static IEnumerable<string> Lines(InputFile file)
    {
        using var archive = new ZipArchive(Buffer(file), ZipArchiveMode.Read);
        var sheet = archive.Entries.Where(entry => entry.FullName.StartsWith("xl/worksheets/", StringComparison.Ordinal) && entry.Name.EndsWith(".xml", StringComparison.Ordinal)).MaxBy(entry => entry.Length)
            ?? throw new InputException($"{file.Name}: a zip archive but no xlsx workbook; unpack it first");
        var shared = archive.GetEntry("xl/sharedStrings.xml");
        if (shared?.Length > MaxSharedBytes)
            throw new InputException($"{file.Name}: too much text in this workbook; export it as CSV");
        List<string> texts = [.. Elements(shared, "si").Select(TextOf)];
        var isDateStyle = DateStyles(archive.GetEntry("xl/styles.xml"));
        var dayShift = Elements(archive.GetEntry("xl/workbook.xml"), "workbookPr").Any(xml => xml.GetAttribute("date1904") is "1" or "true") ? DaysFrom1900To1904 : 0;

        var written = 0;
        foreach (var row in Elements(sheet, "row"))
        {
            var number = int.TryParse(row.GetAttribute("r"), out var stated) && stated <= MaxRows ? stated : 0;
            for (written++; written < number; written++)
                yield return "\n";
            List<string> cells = [];
            foreach (var cell in Within(row, "c"))
            {
                var column = (cell.GetAttribute("r") ?? "").TakeWhile(char.IsAsciiLetterUpper).Take(3).Aggregate(0, (sum, letter) => (sum * 26) + letter - 'A' + 1);
                cells.AddRange(Enumerable.Repeat("", Math.Clamp(column - 1 - cells.Count, 0, MaxColumns)));
                var (type, isDate) = (cell.GetAttribute("t"), int.TryParse(cell.GetAttribute("s"), out var style) && isDateStyle.ElementAtOrDefault(style));
                var value = TextOf(cell);
                cells.Add(type == "s" ? (int.TryParse(value, out var index) ? texts.ElementAtOrDefault(index) : null) ?? ""
                    : type is null or "n" && isDate && double.TryParse(value, out var days) && days is >= 0 and < 200_000 ? DateText(days, dayShift)
                    : value);
            }

            yield return TableText.Line(cells);
        }
    }

    /// <summary>Rounded to the millisecond, since a fraction of a day is seldom exact.</summary>
    public static DateTime FromSerial(double days) => new DateTime(1899, 12, 30).AddMilliseconds(Math.Round(days * TimeSpan.MillisecondsPerDay));

    private static string DateText(double days, int dayShift) => days < 1 ? $"{FromSerial(days):HH:mm:ss.fff}" : $"{FromSerial(days + dayShift):yyyy-MM-dd HH:mm:ss.fff}";

    /// <summary>A zip file has its index at the end, so it cannot be streamed.</summary>
    private static MemoryStream Buffer(InputFile file)
    {
        var (bytes, block) = (new MemoryStream(), new byte[1 << 16]);
        while (file.Bytes.Read(block) is var count and > 0)
        {
            if (bytes.Length > MaxBytes)
                throw new InputException($"{file.Name}: a workbook may be 256 MB at most; export it as CSV");
            bytes.Write(block, 0, count);
        }

        return bytes;
    }

    private static List<bool> DateStyles(ZipArchiveEntry? styles)
    {
        HashSet<string?> dateFormats = [.. Enumerable.Range(14, 9).Concat(Enumerable.Range(27, 10)).Concat(Enumerable.Range(45, 3)).Select(id => $"{id}")];
        dateFormats.UnionWith(Elements(styles, "numFmt").Where(format => IsDateFormat(format.GetAttribute("formatCode") ?? "")).Select(format => format.GetAttribute("numFmtId")));
        return [.. Elements(styles, "cellXfs").SelectMany(list => Within(list, "xf")).Select(style => dateFormats.Contains(style.GetAttribute("numFmtId")))];
    }

    private static bool IsDateFormat(string code) => code.Contains("yy", StringComparison.OrdinalIgnoreCase) || code.Contains("h:m", StringComparison.OrdinalIgnoreCase);

    private static IEnumerable<XmlReader> Elements(ZipArchiveEntry? part, string name)
    {
        if (part is null)
            yield break;
        using var xml = XmlReader.Create(part.Open(), new() { DtdProcessing = DtdProcessing.Prohibit, CloseInput = true });
        while (xml.Read())
        {
            if (xml.NodeType == XmlNodeType.Element && xml.LocalName == name)
                yield return xml;
        }
    }

    private static IEnumerable<XmlReader> Within(XmlReader parent, params string[] names)
    {
        if (parent.IsEmptyElement)
            yield break;
        for (var depth = parent.Depth; parent.Read() && parent.Depth > depth;)
        {
            if (parent.NodeType == XmlNodeType.Element && names.Contains(parent.LocalName))
                yield return parent;
        }
    }

    private static string TextOf(XmlReader holder)
    {
        var text = new StringBuilder();
        foreach (var part in Within(holder, "v", "t"))
            text.Append(!part.IsEmptyElement && part.Read() ? part.Value : "");
        return text.ToString();
    }
}
