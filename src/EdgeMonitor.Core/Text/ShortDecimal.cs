namespace EdgeMonitor.Core.Text;

/// <summary>
/// Reads the usual form of a reading, such as <c>-18.25</c>, several times as fast as the general parser and to the
/// same bit: its digits and a power of ten are both exact as doubles, so one division rounds rightly.
/// </summary>
internal static class ShortDecimal
{
    private const int MostCharacters = 15;

    /// <summary>False for any other form, which may still be a number.</summary>
    public static bool TryParse(ReadOnlySpan<byte> text, out double value)
    {
        value = 0;
        var isNegative = text is [(byte)'-', ..];
        if (isNegative)
            text = text[1..];
        if (text.Length > MostCharacters || text is [] or [(byte)'.'])
            return false;

        long digits = 0;
        long divisor = 1;
        var isFraction = false;
        foreach (var character in text)
        {
            if (character == '.' && !isFraction)
            {
                isFraction = true;
                continue;
            }

            if (!char.IsAsciiDigit((char)character))
                return false;
            digits = (10 * digits) + (character - '0');
            if (isFraction)
                divisor *= 10;
        }

        value = (double)digits / divisor;
        if (isNegative)
            value = -value;
        return true;
    }
}
