using System.Globalization;
using EdgeMonitor.Detection;
using nietras.SeparatedValues;

namespace EdgeMonitor.Records.Files;

/// <summary>Streams the rows of a file with a header line, whose cells are parted by commas, semicolons or tabs.</summary>
internal sealed class Table : IDisposable
{
    private const int SkippedRowsShown = 5;

    private readonly InputFile _file;
    private readonly SepReader _rows;
    private readonly Action<string> _warn;
    private readonly bool _mayHaveDecimalCommas;

    /// <param name="warn">Told of the first few skipped rows.</param>
    public Table(string path, Action<string> warn)
    {
        (_file, _warn) = (new InputFile(path), warn);
        try
        {
            _rows = Sep.Reader(options => options with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.All }).From(_file.OpenText());
            _mayHaveDecimalCommas = _rows.Spec.Sep.Separator != ',';
            Header = MoveNext() ? [.. Enumerable.Range(0, Width).Select(column => this[column].ToString())] : throw new InputException($"{Name}: the file is empty");
        }
        catch (Exception error) when (error is InputException or InvalidDataException or NotSupportedException)
        {
            _file.Dispose();
            throw error as InputException ?? new InputException($"{Name}: not a readable table: {error.Message}");
        }
    }

    public string Name => _file.Name;

    public IReadOnlyList<string> Header { get; }

    public int Line => _rows.Current.LineNumberFrom;

    /// <summary>The number of cells in the current row.</summary>
    public int Width => _rows.Current.ColCount;

    public long SkippedRows { get; private set; }

    public double Progress => _file.Progress;

    /// <summary>A trimmed cell of the current row; empty where the row is too short.</summary>
    public ReadOnlySpan<char> this[int column] => _rows.Current is var row && column < row.ColCount ? row[column].Span : default;

    /// <summary>The column with the first of these names that the header has, in any case; -1 if it has none.</summary>
    public int Column(params ReadOnlySpan<string> names)
    {
        foreach (var name in names)
        {
            for (var column = 0; column < Header.Count; column++)
            {
                if (Header[column].Equals(name, StringComparison.OrdinalIgnoreCase))
                    return column;
            }
        }

        return -1;
    }

    /// <summary>Moves to the next row that is not empty.</summary>
    public bool MoveNext()
    {
        try
        {
            while (_rows.MoveNext())
            {
                if (_rows.Current.Span.ContainsAnyExcept(_rows.Spec.Sep.Separator, ' ', '"'))
                    return true;
            }

            return false;
        }
        catch (Exception error) when (error is InvalidDataException or NotSupportedException)
        {
            throw new InputException($"{Name}: not a readable table; look for an unclosed quote or a damaged archive: {error.Message}");
        }
    }

    /// <summary>A finite number.</summary>
    public bool TryNumber(int column, out double number)
    {
        scoped var cell = this[column];
        if (_mayHaveDecimalCommas && cell.Length <= 64 && cell.Contains(','))
        {
            Span<char> pointed = stackalloc char[cell.Length];
            cell.Replace(pointed, ',', '.');
            cell = pointed;
        }

        return double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out number) && double.IsFinite(number);
    }

    /// <summary>Counts the current row as unusable because a cell is not what was <paramref name="expected"/>.</summary>
    public void Skip(int column, string expected) =>
        Skip($"expected {expected} under {PlainText.Excerpt(Header[column])}, found {PlainText.Excerpt(this[column])}");

    public void Skip(string reason)
    {
        if (++SkippedRows <= SkippedRowsShown)
            _warn($"{Name}:{Line}: skipped: {reason}");
    }

    public void Dispose()
    {
        _rows.Dispose();
        _file.Dispose();
    }
}
