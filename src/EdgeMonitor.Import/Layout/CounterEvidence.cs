using System.Text.RegularExpressions;

namespace EdgeMonitor.Import.Layout;

/// <summary>A sign that a column with a probe's range and decimals measures something else.</summary>
internal enum Doubt
{
    /// <summary>A temperature has no direction.</summary>
    Axis,

    /// <summary>A temperature passes through zero, where a speed, a flow or a rainfall comes to rest.</summary>
    RestsAtZero,

    /// <summary>A temperature's own symbol would have been recognised.</summary>
    UnitSymbol,
}

/// <summary>
/// Finds what speaks against an unnamed column being a temperature. It goes by form and not by words, since no list
/// has every quantity in every language.
/// </summary>
internal sealed partial class CounterEvidence(IReadOnlyList<ColumnProfile> unnamed)
{
    /// <summary>Fewer returns to zero may be a probe that was taken out of its ice and put back.</summary>
    private const int FewestReturnsToZero = 3;

    /// <summary>With fewer different values, zero may simply be the lowest step of a coarse logger.</summary>
    private const int FewestLevels = 10;

    /// <summary>How many times as common as any other value zero has to be.</summary>
    private const int PileAtZero = 3;

    private readonly HashSet<string> _headers = [.. unnamed.Select(column => column.Header.ToLowerInvariant())];

    private readonly ILookup<string, string> _symbolsByStem = unnamed.ToLookup(
        column => Symbol().Replace(column.Header, ""),
        column => Symbol().Match(column.Header).Value
    );

    /// <summary>Null if nothing speaks against the column.</summary>
    public Doubt? Against(ColumnProfile column)
    {
        if (IsAxis(column.Header.ToLowerInvariant()))
            return Doubt.Axis;
        if (HasUnitSymbol(column.Header))
            return Doubt.UnitSymbol;
        if (RestsAtZero(column.Numbers))
            return Doubt.RestsAtZero;
        return null;
    }

    private static bool RestsAtZero(IReadOnlyList<double> numbers)
    {
        if (numbers.Any(number => number < 0))
            return false;
        var returns = numbers.Zip(numbers.Skip(1)).Count(step => step is (> 0, 0));
        var levels = numbers.Where(number => number > 0).CountBy(number => number).ToList();
        if (returns < FewestReturnsToZero || levels.Count < FewestLevels)
            return false;
        return numbers.Count(number => number == 0) >= PileAtZero * levels.Max(level => level.Value);
    }

    // In brackets, two consonants such as "cm" or "kN", or a sign that only units have. Anywhere, a small letter and a
    // capital such as "pH". Capitals alone are initials, and a "t" in front may stand for the temperature.
    [GeneratedRegex(
        @"[(\[](?:(?![A-Z]{2})(?i:[b-df-hj-np-tv-xz]){2}|\p{L}{0,3}[µμ²³Ω][\p{L}/²³]{0,4})[)\]]"
            + @"|(?<!\p{L})[a-su-z][A-Z](?!\p{L})"
    )]
    private static partial Regex Symbol();

    /// <summary>One of three headers that differ only in x, y and z. With a w too, the letters count probes.</summary>
    private bool IsAxis(string header)
    {
        return Enumerable
            .Range(0, header.Length)
            .Where(place => header[place] is 'x' or 'y' or 'z')
            .Any(place => Has(place, 'x') && Has(place, 'y') && Has(place, 'z') && !Has(place, 'w'));

        bool Has(int place, char letter) => _headers.Contains($"{header[..place]}{letter}{header[(place + 1)..]}");
    }

    /// <summary>What only tells twins apart, as in "dairy (lt)" and "dairy (rt)", is a label and no unit.</summary>
    private bool HasUnitSymbol(string header) =>
        Symbol().IsMatch(header) && _symbolsByStem[Symbol().Replace(header, "")].Distinct().Count() == 1;
}
