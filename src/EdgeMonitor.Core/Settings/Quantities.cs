using System.Buffers;
using System.Globalization;

namespace EdgeMonitor.Core.Settings;

/// <summary>Reads durations such as <c>1h30m</c> and sizes such as <c>10MB</c>.</summary>
internal static class Quantities
{
    private const double TenYearsInSeconds = 3650.0 * 86_400;

    private static readonly SearchValues<char> NumberCharacters = SearchValues.Create("0123456789.");

    public static TimeSpan? Duration(string text)
    {
        if (Sum(text, SecondsPer) is { } seconds and <= TenYearsInSeconds)
            return TimeSpan.FromSeconds(seconds);
        return null;
    }

    public static long? Bytes(string text)
    {
        if (Sum(text, BytesPer) is { } bytes and < 1e15)
            return (long)bytes;
        return null;
    }

    private static double? SecondsPer(string unit) =>
        unit switch
        {
            "ms" => 0.001,
            "s" or "sec" or "second" or "seconds" => 1,
            "m" or "min" or "minute" or "minutes" => 60,
            "h" or "hour" or "hours" => 3600,
            "d" or "day" or "days" => 86_400,
            "w" or "week" or "weeks" => 7 * 86_400,
            _ => null,
        };

    private static double? BytesPer(string unit) =>
        unit switch
        {
            "b" => 1,
            "kb" or "kib" => 1 << 10,
            "mb" or "mib" => 1 << 20,
            "gb" or "gib" => 1 << 30,
            _ => null,
        };

    private static double? Sum(string text, Func<string, double?> factorOf)
    {
        var rest = text.AsSpan().Trim();
        if (rest is "0")
            return 0;
        double? total = null;
        while (!rest.IsEmpty)
        {
            var digits = rest.IndexOfAnyExcept(NumberCharacters);
            if (digits <= 0 || !double.TryParse(rest[..digits], CultureInfo.InvariantCulture, out var amount))
                return null;
            rest = rest[digits..];
            var letters = rest.IndexOfAnyInRange('0', '9');
            if (letters < 0)
                letters = rest.Length;
            if (factorOf(rest[..letters].Trim().ToString().ToLowerInvariant()) is not { } factor)
                return null;
            total = (total ?? 0) + (amount * factor);
            rest = rest[letters..];
        }

        return total;
    }
}
