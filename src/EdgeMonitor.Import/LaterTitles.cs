using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Import.Layout;
using EdgeMonitor.Import.Parsing;
using EdgeMonitor.Import.Tables;

namespace EdgeMonitor.Import;

/// <summary>
/// Checks the lines without a time that stand among or below the rows. Exports that were joined end to end may share
/// a header, and differ in the unit, the zone or the logger that their title lines name.
/// </summary>
/// <param name="zone">The one in which the rows are read; null if they carry their own.</param>
internal sealed class LaterTitles(Table table, TimeZoneInfo? zone, SignalColumns columns, SignalOptions options)
{
    private readonly HashSet<string> _firstTitles = [.. table.Preamble.Select(line => Joined(table.Split(line)))];

    /// <summary>Those of the columns that depend on title lines for their scale.</summary>
    private readonly List<Scale> _assumedScales =
    [
        .. columns
            .Values.Where(value => !value.StatesOwnScale(table))
            .Select(value => value.Scale ?? options.Scale ?? Scale.Celsius),
    ];

    /// <summary>What a line since the last row says against the way in which the rows are read.</summary>
    private (int Line, string Text)? _objection;
    private bool _hasHeaderComeAgain;
    private bool _hasToldOfObjection;
    private bool _hasToldOfOverlap;
    private (Instant First, Instant Last)? _covered;

    /// <summary>Called at a row without a time.</summary>
    public void NoteLine()
    {
        var row = table.CopyRow();
        if (table.IsOwnHeader(row))
        {
            _hasHeaderComeAgain = true;
            return;
        }

        var line = Joined(row);
        if (_firstTitles.Contains(line) || Objection(line, row) is not { } objection)
            return;
        _objection = (table.Line, objection);
        if (!_hasToldOfObjection)
            table.Skips.Warn(objection);
        _hasToldOfObjection = true;
    }

    /// <summary>Called at a row with a time.</summary>
    public void CheckRow(Instant time)
    {
        if (_hasHeaderComeAgain)
            CheckJoint(time);
        _hasHeaderComeAgain = false;
        _objection = null;
        var (first, last) = _covered ?? (time, time);
        _covered = (Instant.Min(first, time), Instant.Max(last, time));
    }

    private static string Joined(string[] row) => string.Join(' ', Sections.Filled(row));

    private string? Objection(string line, string[] row)
    {
        var scale = ColumnProfile.ScaleInTitles([line]);
        if (scale is not null && !row.Any(DateText.IsDate) && _assumedScales.Exists(assumed => assumed != scale))
            return $"{PlainText.Excerpt(line)} names another unit than the one in which the rows are read";

        // A line such as "Printed 08:00 UTC+02:00" gives the zone of its own time only.
        if (zone is null || !Zones.IsLabelledIn(line))
            return null;
        if (Zones.In(line, table.Options.Zone) is { } stated && !stated.HasSameRules(zone))
            return $"{PlainText.Excerpt(line)} names another zone than the one in which the rows are read";
        return null;
    }

    private void CheckJoint(Instant time)
    {
        if (_objection is var (line, text))
            throw new InputException($"{table.Name}:{line}: {text}; save the export that starts here as its own file");
        if (_hasToldOfOverlap || columns.NamesSensorsInRows || columns.HasBlocks || columns.Values.Count == 0)
            return;
        if (_covered is not var (first, last) || time < first || time > last)
            return;
        table.Skips.Warn(
            "the header comes again above times that were already read, and both parts count as the same sensors; "
                + "if this is another logger, save it as a file of its own"
        );
        _hasToldOfOverlap = true;
    }
}
