using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Time;

namespace EdgeMonitor.Storage;

/// <summary>What a store held when it was opened.</summary>
internal sealed record StoredJournal(long LastSequence, Losses Losses, ClockMark? Clock)
{
    public List<OutputPosition> Positions { get; init; } = [];

    /// <summary>How many events lie past each position.</summary>
    public Dictionary<long, long> WaitingAfter { get; init; } = [];

    public List<StoredAlarm> Alarms { get; init; } = [];
}

/// <param name="IsComplete">All other parts are to be removed.</param>
internal sealed record LearnedState(Dictionary<string, byte[]> Parts, bool IsComplete);

/// <summary>One round of work for the disk.</summary>
/// <param name="Through">Once the events are saved, all up to this sequence number are.</param>
internal sealed record DiskWork(ClockMark Clock, long Through, Losses Losses)
{
    public required List<StoredEvent> Events { get; init; }

    public required List<StoredAlarm> Alarms { get; init; }

    /// <summary><see cref="Alarms"/> are all that there are, and not only those that changed.</summary>
    public required bool ReplacesAlarms { get; init; }

    public required List<OutputPosition> Positions { get; init; }

    public long Delivered => OutputPosition.Slowest(Positions);

    /// <summary>Saved with the events.</summary>
    public required List<StoredRules> Rules { get; init; }

    public required List<ReadingBlock> Readings { get; init; }

    public required LearnedState? State { get; init; }

    /// <summary>Events to read for delivery.</summary>
    public required List<(long After, int Most)> Wanted { get; init; }
}

/// <param name="Losses">What had to go in this round.</param>
internal sealed record DiskOutcome(
    bool AreEventsSaved,
    bool IsStateSaved,
    Losses Losses,
    List<EventPage> Pages,
    DiskState State
);

/// <summary>The store as it was last seen, so that the status needs no disk.</summary>
internal sealed record DiskState(string? Problem, bool TakesEvents, long Bytes, Instant? OldestWaiting)
{
    public IReadOnlyList<(string Name, string Head)> Chains { get; init; } = [];

    /// <summary>Set if the store has been rebuilt since it was last seen.</summary>
    public SalvageReport? Salvage { get; init; }
}

/// <param name="Waiting">The undelivered events that are left in the store.</param>
internal sealed record SalvageReport(List<string> Notices, long Waiting);
