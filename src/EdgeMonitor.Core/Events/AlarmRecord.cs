using EdgeMonitor.Core.Time;

namespace EdgeMonitor.Core.Events;

/// <summary>The states of ISA-18.2 that depend on an operator.</summary>
internal enum AlarmState
{
    Normal,
    Unacknowledged,
    Acknowledged,

    /// <summary>Over, but nobody has confirmed seeing it.</summary>
    Returned,
    Shelved,
}

/// <summary>
/// An alarm as an operator sees it. <paramref name="Summary"/> is the detector's latest message about it.
/// </summary>
internal sealed record AlarmRecord(
    string Kind,
    string Subject,
    Severity Severity,
    DateTimeOffset RaisedAt,
    string Summary,
    Facts Facts
)
{
    /// <summary>The facts that the handling of an alarm adds to a detector's own.</summary>
    public static readonly string[] OperatorFacts =
    [
        "alarm_state",
        "shelved_severity",
        "shelved_until",
        "action",
        "by",
        "via",
        "note",
    ];

    /// <summary>
    /// The detector that raised it, and so has to clear it. Null for an alarm that release 0.1 stored.
    /// </summary>
    public string? Owner { get; init; }

    public bool IsActive { get; init; } = true;

    /// <summary>It is active and wants a person, unlike the record of a routine defrost.</summary>
    public bool IsProblem => IsActive && Severity > Severity.Info;

    public bool IsAcknowledged { get; init; }

    public Instant? ShelvedUntil { get; init; }

    public AlarmState State =>
        (IsActive, IsAcknowledged) switch
        {
            _ when ShelvedUntil is not null => AlarmState.Shelved,
            (true, false) => AlarmState.Unacknowledged,
            (true, true) => AlarmState.Acknowledged,
            (false, false) => AlarmState.Returned,
            (false, true) => AlarmState.Normal,
        };

    public string StateWord => State.ToString().ToLowerInvariant();
}
