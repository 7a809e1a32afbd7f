using EdgeMonitor.Core.Text;

namespace EdgeMonitor.Import.Tables;

/// <summary>Counts what cannot be read as it stands in a table, and tells of the first few with their lines.</summary>
internal sealed class SkipLog(string tableName, ICurrentRow row, Action<string> warn)
{
    private const int SkipsShown = 5;
    private const int MaxRemarks = 20;

    private readonly List<string> _remarks = [];

    /// <summary>How many rows or values were skipped.</summary>
    public long Count { get; private set; }

    /// <summary>How many cells were read as an end of the logger's scale.</summary>
    public long OffScaleCells { get; private set; }

    /// <summary>The first warnings that were given.</summary>
    public IReadOnlyList<string> Remarks => _remarks;

    /// <summary>Counts a cell of the current row that is not what was <paramref name="expected"/>.</summary>
    public void Add(int column, string expected)
    {
        var header = PlainText.Excerpt(row.Header[column]);
        Add($"expected {expected} under {header}, found {PlainText.Excerpt(row[column])}");
    }

    public void Add(string reason)
    {
        if (++Count > SkipsShown)
            return;
        if (row.SpansLines)
            reason += "; a quote makes this row span several lines";
        Warn($"skipped: {reason}");
    }

    public void AddOffScale(int column)
    {
        if (OffScaleCells++ == 0)
            Warn($"{PlainText.Excerpt(row[column])} is past the logger's scale, and is read as the scale's end");
    }

    /// <summary>Tells of something at the current row, however many rows were skipped before.</summary>
    public void Warn(string message)
    {
        var placed = $"{tableName}:{row.Line}: {message}";
        if (_remarks.Count < MaxRemarks)
            _remarks.Add(placed);
        warn(placed);
    }
}
