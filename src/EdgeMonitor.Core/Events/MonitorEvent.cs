using EdgeMonitor.Core.Signals;

namespace EdgeMonitor.Core.Events;

internal enum Phase
{
    Raised,
    Updated,
    Cleared,
    Noted,
}

internal enum Severity
{
    Info,
    Warning,
    Critical,
}

/// <summary>
/// A step in an alarm's life, or an observation. <paramref name="Time"/> is when the engine could first know.
/// </summary>
internal sealed record MonitorEvent(
    string Kind,
    Phase Phase,
    string Subject,
    DateTimeOffset Time,
    Severity Severity,
    string Message,
    Facts Facts
)
{
    /// <summary>
    /// The detector whose alarm this is; null for a note. It is stored with the alarm, and is not published.
    /// </summary>
    public string? Owner { get; init; }

    /// <summary>Where the gateway was, if it had a fresh fix.</summary>
    public Position? Position { get; init; }

    public string Type => $"edgemonitor.{Kind}.{PhaseWord}";

    public string PhaseWord =>
        Phase switch
        {
            Phase.Raised => "raised",
            Phase.Updated => "updated",
            Phase.Cleared => "cleared",
            _ => "noted",
        };

    public string SeverityWord => WordFor(Severity);

    public static string WordFor(Severity severity) =>
        severity switch
        {
            Severity.Info => "info",
            Severity.Warning => "warning",
            _ => "critical",
        };
}
