using System.Runtime.CompilerServices;

namespace EdgeMonitor.Core.Signals;

/// <summary>A unit that people read and write. Detectors work in °C.</summary>
internal sealed record TemperatureUnit(string Symbol, double DegreesPerKelvin, double Freezing)
{
    public static TemperatureUnit Celsius { get; } = new("°C", 1, 0) { ReadingUnit = ReadingUnit.Celsius };

    public static TemperatureUnit Fahrenheit { get; } = new("°F", 1.8, 32) { ReadingUnit = ReadingUnit.Fahrenheit };

    /// <summary>Plain numbers, which need not be temperatures.</summary>
    public static TemperatureUnit Plain { get; } = PlainIn("");

    public ReadingUnit ReadingUnit { get; private init; }

    public bool IsPlain { get; private init; }

    public string? SymbolOrNull =>
        Symbol switch
        {
            "" => null,
            _ => Symbol,
        };

    /// <summary>Plain numbers that are shown with a symbol, such as % or A.</summary>
    public static TemperatureUnit PlainIn(string symbol) => new(symbol, 1, 0) { IsPlain = true };

    /// <summary>The unit of a reading that is expected in this one. A source that knows its unit wins.</summary>
    public TemperatureUnit For(Measure measure)
    {
        if (measure.Unit == ReadingUnit.Celsius)
            return Celsius;
        return this;
    }

    /// <summary>Converted values are rounded, so that a reading exactly on a limit stays exactly on it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ToCelsius(double value, double offsetKelvin = 0)
    {
        if (Freezing == 0 && offsetKelvin == 0)
            return value;
        return Math.Round(((value - Freezing) / DegreesPerKelvin) + offsetKelvin, 9);
    }

    public double? ToCelsius(double? value)
    {
        if (value is not { } known)
            return null;
        return ToCelsius(known);
    }

    public double FromCelsius(double celsius) => (celsius * DegreesPerKelvin) + Freezing;

    public double? FromCelsius(double? celsius) => (celsius * DegreesPerKelvin) + Freezing;

    public double FromKelvinDifference(double kelvin) => kelvin * DegreesPerKelvin;

    public string Show(double celsius) => Format(FromCelsius(celsius), 1, "0.0");

    /// <summary>A limit, as it was written.</summary>
    public string ShowExactly(double celsius) => Format(FromCelsius(celsius), 3, "0.###");

    public string ShowDifference(double kelvin) => Format(FromKelvinDifference(kelvin), 1, "0.0");

    // Adding zero turns -0 into 0.
    private string Format(double number, int decimals, string format)
    {
        if (IsPlain || Math.Abs(number) >= 1e6)
            return $"{number:G6} {Symbol}".TrimEnd();
        return $"{(Math.Round(number, decimals) + 0.0).ToString(format)} {Symbol}";
    }
}
