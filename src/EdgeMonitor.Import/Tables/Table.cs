using System.Xml;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Import.Decoding;
using EdgeMonitor.Import.Parsing;
using nietras.SeparatedValues;

namespace EdgeMonitor.Import.Tables;

/// <summary>Streams the data rows of a user's file, whatever its format, encoding, separator and title lines.</summary>
internal sealed class Table : ICurrentRow, IDisposable
{
    /// <summary>The index of a column that a table does not have.</summary>
    public const int Absent = -1;

    /// <summary>How many names of columns a message lists.</summary>
    public const int NamesShown = 12;

    private const int RowsJudgedForCommas = 300;
    private const int MaxLinesInRow = 20;

    /// <summary>The parser reads ahead by up to its buffer, which has grown to fit the longest row so far.</summary>
    private const int MaxCharactersWithoutRow = 4 * Bounds.RowCharacters;

    private readonly string _path;
    private readonly InputFile _file;
    private readonly TableShape _shape;
    private readonly SepReader _rows;
    private readonly Dictionary<string, int> _columnsByPlainName = [];
    private readonly bool _hasDecimalCommas;
    private readonly bool _numbersRows;
    private int _linesRead;
    private int _charactersSinceRow;

    /// <param name="warn">Told of the first few skipped rows.</param>
    public Table(string path, Action<string> warn, ReadOptions? options = null)
    {
        _path = path;
        _file = new InputFile(path);
        Name = _file.Name;
        Options = options ?? new();
        try
        {
            var text = TableText.Open(_file, Options.Encoding, Options.Sheet);
            Sheets = text.Sheets;
            Sheet = text.Sheet;
            if (Sheets.Count > 1)
                Name += $", sheet {PlainText.Excerpt(Sheet)}";
            Skips = new(Name, this, warn);
            if (text.Head.AsSpan().IsWhiteSpace())
                throw new InputException($"{Name}: the file is empty");
            _shape = new(text, Name);
            foreach (var (column, header) in _shape.Header.Index())
                _columnsByPlainName.TryAdd(Cells.Plain(header), column);
            _rows = OpenRows(text);

            var (commas, points) = CountDecimalMarks();

            // Where points are in use too, a comma more likely groups thousands, and such a cell is refused.
            _hasDecimalCommas = commas > points || (points == 0 && _shape.Separator != ',');
            _numbersRows = Sample is [[var top, ..] first, ..] && Cells.IsNumber(top) && first.Any(DateText.IsDate);
            if (text.GuessedEncoding is not null && Sample.Prepend(_shape.Header).Any(HasForeignLetters))
                GuessedEncoding = text.GuessedEncoding;
            Notes = [.. Describe(text, showsCommas: commas > points)];
        }
        catch (Exception error) when (error is InputException || IsUnreadable(error))
        {
            _file.Dispose();
            throw error as InputException ?? Unreadable(error);
        }
    }

    public string Name { get; }

    /// <summary>The names of all sheets, if the file is a workbook.</summary>
    public IReadOnlyList<string> Sheets { get; }

    /// <summary>The one that is read.</summary>
    public string? Sheet { get; }

    /// <summary>The code page, if it had to be guessed and a name may depend on it.</summary>
    public string? GuessedEncoding { get; }

    public SkipLog Skips { get; }

    /// <summary>Rows of units, channel names and the like.</summary>
    public IReadOnlyList<string[]> OtherHeaders => _shape.OtherHeaders;

    public ReadOptions Options { get; }

    /// <summary>False for a pipe.</summary>
    public bool CanReopen => _file.CanReopen;

    public IReadOnlyList<string> Header => _shape.Header;

    /// <summary>The index of each column.</summary>
    public IEnumerable<int> Columns => Enumerable.Range(0, Header.Count);

    public bool HasHeader => _shape.HasHeader;

    /// <summary>The lines above the header.</summary>
    public IReadOnlyList<string> Preamble => _shape.Preamble;

    /// <summary>The first rows, for deciding what the columns hold.</summary>
    public IReadOnlyList<string[]> Sample => _shape.Sample;

    /// <summary>What was unusual about the file's form, for the line that says how it was understood.</summary>
    public IReadOnlyList<string> Notes { get; }

    public int Line
    {
        get
        {
            if (_rows.Current.RowIndex == 0)
                return _shape.DataLine;

            // With no header of its own to read, the library numbers its first row one too high.
            return _shape.DataLine + _rows.Current.LineNumberFrom - 1;
        }
    }

    public bool SpansLines => _rows.Current.LineNumberToExcl - _rows.Current.LineNumberFrom > 1;

    /// <summary>The number of cells in the current row.</summary>
    public int Width => _rows.Current.ColCount;

    public double Progress => _file.Progress;

    /// <summary>A trimmed cell of the current row; empty where the row is too short.</summary>
    public ReadOnlySpan<char> this[int column]
    {
        get
        {
            if (_rows.Current is var row && column < row.ColCount)
                return row[column].Span;
            return default;
        }
    }

    /// <summary>
    /// The column with the first of these names that the header has, whatever its case, spaces, dashes and underscores;
    /// or <see cref="Absent"/>.
    /// </summary>
    public int Column(params ReadOnlySpan<string> names)
    {
        foreach (var name in names)
        {
            if (_columnsByPlainName.TryGetValue(Cells.Plain(name), out var column))
                return column;
        }

        return Absent;
    }

    /// <summary>The first column that fits, or <see cref="Absent"/>.</summary>
    public int FirstColumn(Func<int, bool> fits) => Columns.FirstOrDefault(fits, Absent);

    /// <summary>What all header rows say of a column, the main one first.</summary>
    public IEnumerable<string> Labels(int column) =>
        _shape
            .OtherHeaders.Prepend(_shape.Header)
            .Select(row => row.ElementAtOrDefault(column) ?? "")
            .Where(label => label.Length > 0);

    /// <summary>The cells of a column in <see cref="Sample"/> that are not empty.</summary>
    public IEnumerable<string> SampleOf(int column) =>
        Sample.Select(row => row.ElementAtOrDefault(column) ?? "").Where(cell => cell.Length > 0);

    /// <summary>Whether a row repeats one of the header rows.</summary>
    public bool IsOwnHeader(string[] row) =>
        _shape
            .OtherHeaders.Prepend(_shape.Header)
            .Any(header => Sections.Filled(header).SequenceEqual(Sections.Filled(row)));

    /// <summary>The cells of a line of <see cref="Preamble"/>.</summary>
    public string[] Split(string line) => Cells.Split(line, _shape.Separator);

    public string[] CopyRow() => [.. Enumerable.Range(0, Width).Select(column => this[column].ToString())];

    public InputException NoColumn(string what, string flag)
    {
        if (Header.Count == 1 && Sample is [.., [var line]] && line.Contains(' ') && !DateText.IsDate(line))
        {
            return new(
                $"{Name}: no column {what}; columns need commas, semicolons, tabs or bars between them, "
                    + $"and {PlainText.Excerpt(line)} has none"
            );
        }

        var headers = string.Join(", ", Header.Take(NamesShown).Select(header => PlainText.Excerpt(header)));
        return new($"{Name}: no column {what} among {headers}; name it with {flag}");
    }

    /// <summary>The same table from its start; null for a pipe.</summary>
    public Table? Reopen()
    {
        if (!CanReopen)
            return null;
        return new(_path, _ => { }, Options);
    }

    /// <summary>Moves to the next row that is not empty.</summary>
    public bool MoveNext()
    {
        try
        {
            while (_rows.MoveNext())
            {
                var row = _rows.Current;
                if (row.LineNumberToExcl - row.LineNumberFrom > MaxLinesInRow)
                    throw new InputException($"{Name}:{Line}: a quote opens here and is not closed");
                if (row.Span.Length > Bounds.RowCharacters)
                    throw RowTooLong();
                if (SpansLines && SwallowedRows.AreIn(row.Span.ToString(), _shape))
                {
                    throw new InputException(
                        $"{Name}:{Line}: a quote opens here and takes in the next rows; remove it"
                    );
                }
                if (row.ColCount > Bounds.Columns)
                    throw Bounds.Exceeded($"{Name}:{Line}", "the row", Bounds.Columns, "columns");
                _linesRead = row.LineNumberToExcl - 1;
                _charactersSinceRow = 0;
                if (row.Span.ContainsAnyExcept(_shape.Separator, ' ', '"') && !(_numbersRows && SkipsStatistic()))
                    return true;
            }

            return false;
        }
        catch (Exception error) when (IsUnreadable(error))
        {
            throw Unreadable(error);
        }
    }

    /// <summary>A finite number.</summary>
    public bool TryNumber(int column, out double number) => TryNumber(column, out number, out _);

    /// <summary>A finite number, and the temperature scale if the cell names one.</summary>
    public bool TryNumber(int column, out double number, out Scale? scale) =>
        Cells.TryNumber(this[column], _hasDecimalCommas, out number, out scale);

    /// <summary>The side, for a cell such as "&lt; -40.0"; null for any other.</summary>
    public OffScale? OffScaleIn(int column, out double end, out Scale? scale)
    {
        OffScale? side = this[column] switch
        {
            ['<' or '≤', ..] => OffScale.Below,
            ['>' or '≥', ..] => OffScale.Above,
            _ => null,
        };
        if (!Cells.TryNumber(this[column].TrimStart("<>≤≥= "), _hasDecimalCommas, out end, out scale))
            return null;
        return side;
    }

    public void Dispose()
    {
        _rows.Dispose();
        _file.Dispose();
    }

    private static bool IsUnreadable(Exception error) =>
        error is InvalidDataException or NotSupportedException or XmlException;

    private static bool HasForeignLetters(string[] row) =>
        row.Any(cell =>
            cell.Any(letter => char.IsLetter(letter) && !char.IsAscii(letter) && letter is not ('º' or 'µ'))
        );

    private SepReader OpenRows(TableText text)
    {
        var options = Sep.New(_shape.Separator).Reader() with
        {
            HasHeader = false,
            DisableColCountCheck = true,
            DisableQuotesParsing = !_shape.UsesQuotes,
            Unescape = _shape.UsesQuotes,
            Trim = SepTrim.All,
        };
        return options.From(new JoinedReader([text.Head[_shape.DataOffset..]], text.Rest, CountCharacters));
    }

    private (int Commas, int Points) CountDecimalMarks()
    {
        // A time of day may be written as 11.30 whatever the decimal mark.
        var timesOfDay = Columns.Where(column => ColumnWords.NamesTimeOfDay(Header[column])).ToHashSet();
        var numbers = Sample
            .Take(RowsJudgedForCommas)
            .SelectMany(row => row.Where((_, column) => !timesOfDay.Contains(column)))
            .Where(Cells.IsNumber)
            .ToList();
        return (numbers.Count(cell => cell.Contains(',')), numbers.Count(cell => cell.Contains('.')));
    }

    private IEnumerable<string> Describe(TableText text, bool showsCommas)
    {
        if (text.Note is not null)
            yield return text.Note;
        if (Sheets.Count > 1 && Options.Sheet is null)
        {
            var others = Sheets
                .Where(sheet => sheet != Sheet)
                .Take(NamesShown)
                .Select(sheet => PlainText.Excerpt(sheet));
            yield return $"the largest of {Sheets.Count} sheets, beside {string.Join(", ", others)} (see --sheet)";
        }
        if (Preamble.Count > 0)
        {
            var note = $"header on line {text.FirstLine + Preamble.Count}";
            if (_shape.DatedRowsAbove > 0)
                note += $", below {Words.Count(_shape.DatedRowsAbove, "dated line")} not taken as data";
            yield return note;
        }
        if (showsCommas)
            yield return "decimal commas";
    }

    /// <summary>
    /// A trailer's "Minimum" may stand in the column of row numbers, with a time and a value beside it just as a
    /// reading has.
    /// </summary>
    private bool SkipsStatistic()
    {
        var isStatistic =
            this[0] is [var first, ..] && char.IsLetter(first) && ColumnWords.NamesStatistic(this[0].ToString());
        if (isStatistic)
            Skips.Add($"{PlainText.Excerpt(this[0])} is a statistic");
        return isStatistic;
    }

    private void CountCharacters(int count)
    {
        _charactersSinceRow += count;
        if (_charactersSinceRow > MaxCharactersWithoutRow)
            throw RowTooLong();
    }

    private InputException RowTooLong() =>
        Bounds.Exceeded(
            $"{Name}:{_shape.DataLine + _linesRead}",
            "the row, or a quote that is not closed,",
            Bounds.RowCharacters,
            "characters"
        );

    private InputException Unreadable(Exception error) =>
        new($"{Name}: not a readable table; look for an unclosed quote or a damaged archive: {error.Message}");
}
