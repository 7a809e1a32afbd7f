using EdgeMonitor.Core.Text;
using EdgeMonitor.Import.Layout;
using EdgeMonitor.Import.Parsing;
using EdgeMonitor.Import.Tables;

namespace EdgeMonitor.Import;

/// <summary>
/// Opens a file, and in a workbook each further sheet that is laid out like the largest. Others, such as a summary or
/// a list of alarms, would add sensors that do not exist, so they are only named.
/// </summary>
internal static class SheetFiles
{
    /// <summary>Each open sheet holds a copy of the packed workbook.</summary>
    private const long MaxBytesHeld = 512 << 20;
    private const int MaxSheetsTried = 100;

    /// <param name="leaveOut">Told of each sheet that is not read, and why.</param>
    public static List<SignalFile> Open(
        string path,
        SignalOptions options,
        Action<string> warn,
        Action<string> leaveOut
    )
    {
        var sheets = SheetsOf(path, options, out var main, warn);
        if (sheets.Count <= 1)
            return [main!];

        var mostOpen = MaxBytesHeld / Math.Max(1, new FileInfo(path).Length);
        List<SignalFile> files = [];
        foreach (var (index, sheet) in sheets.Index())
        {
            var why = "it is not laid out like the readings";
            if (sheet == main?.Table.Sheet)
            {
                files.Add(main);
                continue;
            }
            if (index >= MaxSheetsTried || files.Count >= mostOpen)
                why = "the workbook is too large to read at once";
            else if (TryOpen(path, options, sheet, warn) is not { } file)
                why = "it cannot be read as it is";
            else if (Keep(file))
                continue;
            leaveOut($"{path}: sheet {PlainText.Excerpt(sheet)} is not read, as {why}; --sheet chooses it");
        }

        // With nothing readable, the largest sheet's refusal says why.
        if (files.Count == 0)
            return [new(path, options, warn)];
        if (options is { Scale: null, TakesAnyQuantity: false } && files.Exists(file => file.LacksUnit))
            AskIfAnotherSheetNamesUnit(path, sheets, files);
        return files;

        bool Keep(SignalFile file)
        {
            main ??= file;
            if (!file.IsLaidOutLike(main))
            {
                file.Dispose();
                return false;
            }
            files.Add(file);
            return true;
        }
    }

    /// <summary>The sheets to choose among; none for text, for a pipe, or where the user has chosen.</summary>
    /// <param name="main">The file, or its largest sheet; null if that cannot be read while others may be.</param>
    private static IReadOnlyList<string> SheetsOf(
        string path,
        SignalOptions options,
        out SignalFile? main,
        Action<string> warn
    )
    {
        try
        {
            main = new(path, options, warn);
        }
        catch (InputException) when (options.Reading.Sheet is null && SheetNames(path) is { Count: > 1 } names)
        {
            main = null;
            return names;
        }

        if (options.Reading.Sheet is not null || !main.Table.CanReopen)
            return [];
        return main.Table.Sheets;
    }

    private static IReadOnlyList<string> SheetNames(string path)
    {
        if (!File.Exists(path) || new FileInfo(path).Length == 0)
            return [];
        using Table table = new(path, _ => { });
        return table.Sheets;
    }

    /// <summary>Some loggers state the unit only on another sheet, but there it may be of something else.</summary>
    private static void AskIfAnotherSheetNamesUnit(string path, IReadOnlyList<string> sheets, List<SignalFile> read)
    {
        var unread = sheets.Take(MaxSheetsTried).Except(read.Select(file => file.Table.Sheet!));
        if (unread.FirstOrDefault(sheet => ScaleOn(path, sheet) is Scale.Fahrenheit or Scale.Kelvin) is not { } telling)
            return;
        read.ForEach(file => file.Dispose());
        throw new InputException(
            $"{path}: the readings have no unit, and sheet {PlainText.Excerpt(telling)} names one that is not °C; "
                + "say which they are in with --input-unit"
        );
    }

    private static Scale? ScaleOn(string path, string sheet)
    {
        try
        {
            using Table table = new(path, _ => { }, new() { Sheet = sheet });
            var rows = table.Sample.Prepend([.. table.Header]).Select(row => string.Join(',', row));
            return ColumnProfile.ScaleInTitles([.. table.Preamble, .. rows]);
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static SignalFile? TryOpen(string path, SignalOptions options, string sheet, Action<string> warn)
    {
        try
        {
            return new(path, options with { Reading = options.Reading with { Sheet = sheet } }, warn);
        }
        catch (InputException)
        {
            return null;
        }
    }
}
