namespace EdgeMonitor.Detection.Baselines;

/// <summary>The parts of the week that have statistics of their own.</summary>
/// <param name="Starts">
/// The local times at which a new part of the day starts, in order. The last part runs on past midnight.
/// </param>
internal sealed record TimeSlots(IReadOnlyList<TimeOnly> Starts, bool ByWeekday)
{
    public const string Expected = "times of day such as 08:00,18:00";

    public bool IsSplit => ByWeekday || Starts.Count > 0;

    public string StartsText => string.Join(',', Starts.Select(start => $"{start:HH:mm}"));

    public static TimeOnly[]? ParseStarts(string text)
    {
        SortedSet<TimeOnly> starts = [];
        foreach (var part in text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            if (!TimeOnly.TryParseExact(part, ["H:mm", "%H"], out var start))
                return null;
            starts.Add(start);
        }

        return [.. starts];
    }

    /// <summary>Such as "Monday from 08:00"; empty where nothing is split.</summary>
    public string NameOf(DateTime local)
    {
        List<string> parts = [];
        if (ByWeekday)
            parts.Add($"{local.DayOfWeek}");
        if (Starts.Count > 0)
        {
            var time = TimeOnly.FromDateTime(local);
            var latest = Starts.LastOrDefault(start => start <= time, Starts[^1]);
            parts.Add($"from {latest:HH:mm}");
        }

        return string.Join(' ', parts);
    }
}
