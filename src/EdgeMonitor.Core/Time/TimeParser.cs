namespace EdgeMonitor.Core.Time;

/// <summary>Reads the times in files and device lines: ISO 8601 and its common relatives, and Unix time.</summary>
/// <param name="zone">The zone of times that name none.</param>
internal sealed class TimeParser(TimeZoneInfo zone)
{
    public const string Expected = "a time such as 2026-01-05T08:30:00Z, or Unix seconds";

    // As seconds this is the year 5138, so a larger number counts milliseconds, microseconds or nanoseconds.
    private const decimal LargestSeconds = 1e11m;
    private const decimal LargestUnix = 1e20m;

    private readonly bool _isUtc = zone.BaseUtcOffset == TimeSpan.Zero && !zone.SupportsDaylightSavingTime;
    private Instant _previous;

    public bool TryParse(ReadOnlySpan<char> text, out Instant time)
    {
        text = text.Trim();
        time = default;
        if (
            !(text.Length >= 8 && text[4] is '-' or '/' or '.' && TryParseDate(text, out time))
            && !TryParseUnix(text, out time)
        )
        {
            return false;
        }
        _previous = time;
        return true;
    }

    /// <summary>A date and time that name no zone.</summary>
    public Instant FromLocal(DateTime local) => _previous = InZone(local);

    private static bool TryParseUnix(ReadOnlySpan<char> text, out Instant time)
    {
        time = default;
        if (!decimal.TryParse(text, System.Globalization.NumberStyles.Float, null, out var number))
            return false;
        if (number is < 0 or >= LargestUnix)
            return false;
        while (number >= LargestSeconds)
            number /= 1000;
        time = new((long)(number * TimeSpan.TicksPerSecond));
        return true;
    }

    private bool TryParseDate(ReadOnlySpan<char> text, out Instant time)
    {
        time = default;
        var at = 0;
        var mark = text[4];
        if (
            !Digits(text, ref at, 4, out var year)
            || !Skip(text, ref at, mark)
            || !Digits(text, ref at, 2, out var month)
            || !Skip(text, ref at, mark)
            || !Digits(text, ref at, 2, out var day)
            || year is < 1000 or > 9998
            || month is < 1 or > 12
            || day < 1
            || day > DateTime.DaysInMonth(year, month)
        )
        {
            return false;
        }

        var ticks = new DateTime(year, month, day).Ticks;
        if (at < text.Length && !(text[at++] is 'T' or 't' or ' ' && TryAddTimeOfDay(text, ref at, ref ticks)))
            return false;
        var suffix = text[at..].TrimStart();
        if (suffix.IsEmpty)
            time = InZone(new DateTime(ticks));
        else if (TryParseOffset(suffix, out var offset))
            time = new(ticks - offset.Ticks - DateTime.UnixEpoch.Ticks);
        else
            return false;
        return true;
    }

    private static bool TryAddTimeOfDay(ReadOnlySpan<char> text, ref int at, ref long ticks)
    {
        var second = 0;
        if (
            !Digits(text, ref at, 2, out var hour)
            || !Skip(text, ref at, ':')
            || !Digits(text, ref at, 2, out var minute)
            || (Skip(text, ref at, ':') && !Digits(text, ref at, 2, out second))
            || hour > 24
            || minute > 59
            || second > 60
        )
        {
            return false;
        }

        ticks += ((hour * 3600L) + (minute * 60) + second) * TimeSpan.TicksPerSecond;
        if (Skip(text, ref at, '.') || Skip(text, ref at, ','))
        {
            for (var worth = TimeSpan.TicksPerSecond / 10; at < text.Length && char.IsAsciiDigit(text[at]); worth /= 10)
                ticks += (text[at++] - '0') * worth;
        }

        return true;
    }

    private static bool TryParseOffset(ReadOnlySpan<char> text, out TimeSpan offset)
    {
        offset = TimeSpan.Zero;
        if (text is "Z" or "z" or "UTC" or "GMT")
            return true;
        var at = 1;
        var minutes = 0;
        if (text[0] is not ('+' or '-') || !Digits(text, ref at, 2, out var hours) || hours > 14)
            return false;
        Skip(text, ref at, ':');
        if (at < text.Length && (!Digits(text, ref at, 2, out minutes) || minutes > 59))
            return false;
        offset = new TimeSpan(hours, minutes, 0);
        if (text[0] == '-')
            offset = -offset;
        return at == text.Length;
    }

    private Instant InZone(DateTime local)
    {
        var asUtc = new Instant(local.Ticks - DateTime.UnixEpoch.Ticks);
        if (_isUtc)
            return asUtc;
        if (!zone.IsAmbiguousTime(local))
            return asUtc - zone.GetUtcOffset(local);

        // The hour that repeats in autumn: it is the second pass once the first would step back.
        var offsets = zone.GetAmbiguousTimeOffsets(local);
        var firstPass = asUtc - offsets.Max();
        if (firstPass >= _previous)
            return firstPass;
        return asUtc - offsets.Min();
    }

    private static bool Skip(ReadOnlySpan<char> text, ref int at, char mark)
    {
        var isThere = at < text.Length && text[at] == mark;
        if (isThere)
            at++;
        return isThere;
    }

    private static bool Digits(ReadOnlySpan<char> text, ref int at, int most, out int value)
    {
        var start = at;
        for (value = 0; at < text.Length && at - start < most && char.IsAsciiDigit(text[at]); at++)
            value = (value * 10) + (text[at] - '0');
        return at > start;
    }
}
