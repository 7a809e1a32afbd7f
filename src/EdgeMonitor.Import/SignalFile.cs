using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Import.Layout;
using EdgeMonitor.Import.Parsing;
using EdgeMonitor.Import.Tables;
using EdgeMonitor.Import.Times;

namespace EdgeMonitor.Import;

/// <summary>Reads a recorded file as signals, oldest first. The headers say which kind they are.</summary>
internal sealed class SignalFile : IDisposable
{
    private const int MaxSortedSignals = 5_000_000;
    private const string GzipExtension = ".gz";

    private readonly SignalColumns _columns;
    private readonly SignalRows _rows;
    private SignalSpool? _spool;
    private IEnumerator<Signal>? _sorted;

    public SignalFile(string path, SignalOptions options, Action<string> warn)
    {
        Path = path;
        Table = new Table(path, warn, options.Reading);
        try
        {
            if (Table.Sample.Count == 0)
                throw new InputException($"{Table.Name}: there are no rows of data");
            var time = new TimeColumn(Table);
            _columns = new(Table, time, options);
            if (path != "-" && ColumnSensors.ToList() is [var only] && IsNameless(only))
                RenameColumn(only, Stem(path));
            _rows = new(Table, time, _columns, options);
            IsReversed = time.IsNewestFirst;
            DoubtfulTime = time.HasDoubts ? time.Description : null;
            Understood = SignalFileWording.Describe(Table, time, _columns, options.Scale);
        }
        catch (InputException)
        {
            Table.Dispose();
            throw;
        }
    }

    public string Path { get; }

    public Table Table { get; }

    /// <summary>One line that says how the file is being read.</summary>
    public string Understood { get; }

    /// <summary>How the times are read, if something speaks against it; otherwise null.</summary>
    public string? DoubtfulTime { get; }

    /// <summary>The sensors that were so far taken for temperatures although nothing says that they are.</summary>
    public IReadOnlyList<string> Presumed => _rows.Presumptions.Sensors;

    /// <summary>Nothing in the table gives the unit of its temperatures.</summary>
    public bool LacksUnit =>
        _columns.Values.Count > 0
        && _columns.Values.TrueForAll(value => value.Scale is null && !value.StatesOwnScale(Table));

    /// <summary>The names of the columns that hold digits and are not read.</summary>
    public IReadOnlyList<string> LeftAlone => _columns.LeftAlone;

    /// <summary>The file has its newest row first, so its signals come in the opposite order to its rows.</summary>
    public bool IsReversed { get; }

    /// <summary>
    /// The whole file is read before its first signal is given, so the current row of <see cref="Table"/> is not that
    /// signal's.
    /// </summary>
    public bool IsReordered => IsReversed || _columns.HasBlocks;

    /// <summary>The sensors that are named by their columns, or by the file.</summary>
    public IEnumerable<string> ColumnSensors
    {
        get
        {
            if (_columns.NamesSensorsInRows)
                return [];
            return _columns.Values.Select(value => value.Name);
        }
    }

    /// <summary>A file's name as the name of a sensor.</summary>
    public static string Stem(string path)
    {
        if (path.EndsWith(GzipExtension, StringComparison.OrdinalIgnoreCase))
            path = path[..^GzipExtension.Length];
        var stem = System.IO.Path.GetFileNameWithoutExtension(path);
        if (stem.Length is 0 or > NamePool.MaxNameLength)
            return "value";
        return Names.Normal(stem);
    }

    /// <summary>The same kind of table, whatever its sensors are called.</summary>
    public bool IsLaidOutLike(SignalFile other) =>
        Table.Header.Count == other.Table.Header.Count
        && _columns
            .Values.Select(value => value.Index)
            .SequenceEqual(other._columns.Values.Select(value => value.Index))
        && OtherHeaders().SequenceEqual(other.OtherHeaders());

    public void RenameColumn(string sensor, string name)
    {
        var index = _columns.Values.FindIndex(value => value.Name == sensor);
        _columns.Values[index] = _columns.Values[index] with { Name = name };
    }

    public bool TryRead(out Signal signal)
    {
        if (!IsReordered)
            return _rows.TryRead(out signal);
        _sorted ??= ReadSorted().GetEnumerator();
        var hasNext = _sorted.MoveNext();
        signal = _sorted.Current;
        return hasNext;
    }

    public void Dispose()
    {
        _sorted?.Dispose();
        _spool?.Dispose();
        Table.Dispose();
    }

    private IEnumerable<string> OtherHeaders() =>
        Table.Columns.Except(_columns.Values.Select(value => value.Index)).Select(column => Table.Header[column]);

    private bool IsNameless(string column) => !Table.HasHeader || Cells.Plain(column.Split('(', '[')[0]) == "value";

    private IEnumerable<Signal> ReadSorted()
    {
        _spool = new(Table.Name);
        if (_columns.HasBlocks)
            return _spool.OldestFirst(AsWritten());
        return _spool.Reversed(AsWritten());
    }

    private IEnumerable<Signal> AsWritten()
    {
        for (var count = 0; _rows.TryRead(out var signal); count++)
        {
            if (count == MaxSortedSignals)
                throw TooManyToSort();
            yield return signal;
        }
    }

    private InputException TooManyToSort()
    {
        var why = IsReversed ? "the newest row comes first" : "each block has its own time";
        return new(
            $"{Table.Name}: {why}, and over {MaxSortedSignals:N0} values are too many to put in order; sort it by time"
        );
    }
}
