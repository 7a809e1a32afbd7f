using EdgeMonitor.Core.Time;

namespace EdgeMonitor.Storage;

/// <param name="Waiting">For the slowest output.</param>
internal sealed record JournalHealth(
    string? Problem,
    long Bytes,
    long MaxBytes,
    long Waiting,
    Instant? OldestWaiting,
    long RoomEvents,
    int SetAside,
    int ActiveAlarms,
    Losses Losses,
    IReadOnlyList<(string Name, string Head)> Chains
);
