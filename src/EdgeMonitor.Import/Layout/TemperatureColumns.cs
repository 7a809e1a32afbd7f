using EdgeMonitor.Core.Text;
using EdgeMonitor.Import.Parsing;
using EdgeMonitor.Import.Tables;

namespace EdgeMonitor.Import.Layout;

/// <summary>
/// Decides which columns are temperatures. Where a header or a unit says so of some, the others are left alone. Where
/// nothing says so, the columns are taken only if nothing speaks against them, and otherwise the user is asked.
/// </summary>
internal sealed class TemperatureColumns(Table table, List<ColumnProfile> candidates, SignalOptions options)
{
    // A column whose middle value is outside the air temperatures of a store or a workroom is more likely a humidity,
    // a direction or a voltage.
    private const double ColdestLikelyCelsius = -100;
    private const double WarmestLikelyCelsius = 35;

    /// <summary>Columns that agree within this many degrees are probes in one place, however warm it is.</summary>
    private const double WidestSpreadInOnePlace = 10;

    /// <summary>Why columns were left alone, where the reason lies in the first rows' values.</summary>
    public List<Assumption> Assumptions { get; } = [];

    /// <summary>The table also holds another measured quantity, so a column may be of any kind.</summary>
    private bool IsMixed =>
        candidates.Exists(column =>
            column is { Quantity: Quantity.Other, Varies: true, IsBookkeeping: false } && !IsConfigured(column)
        );

    public List<ColumnProfile> Find()
    {
        var found = candidates.FindAll(column => column.Quantity == Quantity.Temperature);
        if (!found.Exists(column => column.HasNumbers || column.StatedScale is not null))
            found.AddRange(Unnamed());

        // Some loggers keep nothing but each interval's extremes.
        if (found.Count == 0)
            return candidates.FindAll(column => column.IsExtreme && column.Varies);

        var inCelsius = found.FindAll(column => column.Column.Scale == Scale.Celsius);
        found.RemoveAll(column => inCelsius.Exists(column.IsFahrenheitCopyOf));
        found.RemoveAll(column => DerivedColumns.IsDewPoint(table, column, candidates));
        found.RemoveAll(column => DerivedColumns.IsDeviation(table, column, candidates));
        var setPoints = found.FindAll(column => DerivedColumns.IsSetPoint(column, found));
        LeaveAlone(found, setPoints.Contains, "look like a set point", ColumnProfile.IsRound);
        return found;
    }

    /// <summary>As "unit-1" and "unit-2", or "a" and "b".</summary>
    private static bool AreOfOneKind(IEnumerable<ColumnProfile> columns) =>
        columns.All(column => ColumnWords.NamesPlace(column.Header))
        || columns.DistinctBy(column => string.Join(' ', ColumnWords.Terms(column.Header))).Count() == 1;

    private static bool AreClose(List<ColumnProfile> columns) =>
        columns.Max(column => column.Median) - columns.Min(column => column.Median) <= WidestSpreadInOnePlace;

    private static string Describe(Doubt doubt) =>
        doubt switch
        {
            Doubt.Axis => "looks like one of three axes",
            Doubt.RestsAtZero => "rests at 0 and never goes below, as a speed does",
            _ => "seems to have another quantity's unit",
        };

    private List<ColumnProfile> Unnamed()
    {
        var found = candidates.FindAll(column => column is { Quantity: Quantity.Unknown, IsBookkeeping: false });
        if (found.Exists(column => column.HasNumbers && !column.IsSwitch))
        {
            LeaveAlone(found, column => column.IsSwitch, "hold only 0 and 1", number => number is 0 or 1);
            LeaveEmptyStrangersAlone(found);
        }
        if (!table.HasHeader)
            KeepTheOnlyTrace(found);

        var guessed = found.FindAll(column => column.HasNumbers && !IsConfigured(column));
        if (IsUnclear(guessed, isAnyConfigured: found.Exists(IsConfigured)))
            throw Ask(guessed, "");
        AskIfInDoubt(guessed);
        return found;
    }

    private void AskIfInDoubt(List<ColumnProfile> guessed)
    {
        CounterEvidence evidence = new(guessed);
        foreach (var column in guessed.Where(column => !IsExpected(column)))
        {
            if (evidence.Against(column) is { } doubt)
                throw Ask(guessed, $", and {PlainText.Excerpt(column.Column.Name)} {Describe(doubt)}");
        }
    }

    /// <summary>An empty column may be a probe that starts later, unless the table has other quantities too.</summary>
    private void LeaveEmptyStrangersAlone(List<ColumnProfile> found)
    {
        var filled = found.Find(column => column.HasNumbers)!;
        if (table.HasHeader && !candidates.Exists(column => column.Quantity == Quantity.Other))
            return;
        LeaveAlone(found, IsEmptyStranger, "are empty", _ => false);

        bool IsEmptyStranger(ColumnProfile column) =>
            !column.HasNumbers && (!table.HasHeader || !AreOfOneKind([filled, column]));
    }

    /// <summary>Title lines that state a temperature's unit speak of the one column that ever changes.</summary>
    private void KeepTheOnlyTrace(List<ColumnProfile> found)
    {
        if (found.FindAll(column => column.Varies) is not [{ StatedScale: not null } trace] || trace != found[0])
            return;
        foreach (var column in found.Skip(1).ToList())
        {
            var constant = column.Median;
            LeaveAlone(found, other => other == column, "never change", number => number == constant);
        }
    }

    private bool IsUnclear(List<ColumnProfile> guessed, bool isAnyConfigured)
    {
        if (guessed.Count == 0)
            return false;
        if (!table.HasHeader)
            return guessed.Count > 1 && !isAnyConfigured;
        if (guessed.Count == 1 && !IsMixed)
            return false;
        if (guessed.Exists(column => !IsLikely(column)))
            return IsMixed || !AreOfOneKind(guessed) || !AreClose(guessed);
        if (AreOfOneKind(guessed))
            return false;

        // A logger writes all its probes with the same number of decimals.
        return IsMixed || guessed.Where(column => column.Varies).DistinctBy(column => column.Decimals).Count() > 1;
    }

    /// <summary>It is headed as readings usually are, or its rule takes any quantity.</summary>
    private bool IsExpected(ColumnProfile column) =>
        options.UnitOf(column.Column.Name).IsPlain
        || ColumnWords.NamesPlace(column.Header)
        || Cells.Plain(column.Header) == "value";

    private bool IsLikely(ColumnProfile column)
    {
        if (IsExpected(column))
            return true;
        var celsius = options.UnitOf(column.Column.Name).ToCelsius(column.Median);
        if ((column.StatedScale ?? options.Scale) is { } scale)
            celsius = Cells.ToCelsius(column.Median, scale);
        return celsius is >= ColdestLikelyCelsius and <= WarmestLikelyCelsius;
    }

    private bool IsConfigured(ColumnProfile column) => options.IsNamed(column.Column.Name);

    private void LeaveAlone(
        List<ColumnProfile> found,
        Predicate<ColumnProfile> matches,
        string reason,
        Func<double, bool> fits
    )
    {
        var left = found.FindAll(column => matches(column) && !IsConfigured(column));
        Assumptions.AddRange(left.Select(column => new Assumption(column.Column, reason, fits)));
        found.RemoveAll(left.Contains);
    }

    private InputException Ask(List<ColumnProfile> guessed, string doubt)
    {
        var choices = guessed
            .Take(Table.NamesShown)
            .Select(candidate => candidate.Column)
            .Select(column =>
                $"{PlainText.Excerpt(column.Name)} ({table.SampleOf(column.Index).FirstOrDefault(Cells.IsNumber)})"
            );
        return new(
            $"{table.Name}: no header says which columns are temperatures{doubt}; "
                + $"choose with --column among {string.Join(", ", choices)}"
        );
    }
}
