namespace EdgeMonitor.Core.Text;

/// <summary>Wording that all messages share.</summary>
internal static class Words
{
    public static string Duration(TimeSpan span) => Duration(span.TotalSeconds);

    /// <summary>"4.2 s", "45 s", "30 min", "2 h 5 min" or "3 d 4 h".</summary>
    public static string Duration(double seconds)
    {
        var minutes = (long)Math.Round(seconds / 60);
        var hours = (long)Math.Round(seconds / 3600);
        return seconds switch
        {
            < 1 => $"{seconds:0.##} s",
            < 10 => $"{seconds:0.#} s",
            < 119.5 => $"{seconds:0} s",
            _ when minutes < 120 => $"{minutes} min",
            _ when hours < 48 => InTwoUnits(minutes / 60, "h", minutes % 60, "min"),
            _ => InTwoUnits(hours / 24, "d", hours % 24, "h"),
        };
    }

    /// <summary>"1 item" or "3 items".</summary>
    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count:N0} {noun}s";

    /// <summary>"forward by 2 h" or "back by 45 s".</summary>
    public static string ClockStep(TimeSpan step)
    {
        if (step > TimeSpan.Zero)
            return $"forward by {Duration(step)}";
        return $"back by {Duration(step.Duration())}";
    }

    private static string InTwoUnits(long whole, string unit, long rest, string restUnit)
    {
        if (rest == 0)
            return $"{whole} {unit}";
        return $"{whole} {unit} {rest} {restUnit}";
    }
}
