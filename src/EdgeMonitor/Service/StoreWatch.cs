using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.Events;
using EdgeMonitor.Storage;

namespace EdgeMonitor.Service;

/// <summary>
/// Turns the store's troubles into events: damage, a disk that takes no writes, and data that had to go.
/// </summary>
internal sealed class StoreWatch(Journal journal)
{
    public const string Kind = "store";

    private const string Subject = "store";
    private static readonly TimeSpan UndeliveredLossSpacing = TimeSpan.FromHours(1);
    private static readonly TimeSpan HistoryLossSpacing = TimeSpan.FromDays(1);

    private Losses _reported = journal.Losses;
    private Instant? _reportedAt;
    private Instant? _reportedUndeliveredAt;

    /// <summary>To be called about once a second.</summary>
    public void Update(EventSink sink)
    {
        while (journal.TakeNotice() is { } damage)
            sink.Note(Kind, Subject, Severity.Warning, damage, new() { { "reason", "damaged" } });
        UpdateAlarm(sink.Alarm(HealthAlarms.Owner, Kind, Subject));
        ReportLosses(sink);
    }

    private void UpdateAlarm(Alarm alarm)
    {
        const string Consequence =
            "Monitoring and publishing go on from memory, but a power cut would now lose events that are not yet sent";
        if (journal.Problem is not { } problem)
            alarm.Clear("the store can be written again", []);
        else if (!alarm.IsActive)
            alarm.Raise(Severity.Warning, $"the store cannot be written: {problem}. {Consequence}", []);
    }

    private void ReportLosses(EventSink sink)
    {
        var total = journal.Losses;
        var lost = total - _reported;
        var (severity, quietUntil) = lost.Undelivered switch
        {
            > 0 => (Severity.Warning, _reportedUndeliveredAt + UndeliveredLossSpacing),
            _ => (Severity.Info, _reportedAt + HistoryLossSpacing),
        };
        if (lost == default || sink.Now < quietUntil)
            return;

        var message =
            $"the store is out of room and let go of {Words.Count(lost.Readings, "reading")}, "
            + $"{Words.Count(lost.DeliveredEvents, "delivered event")} and "
            + $"{Words.Count(lost.Undelivered, "undelivered event")}; "
            + "free the disk or raise store.max_size";
        sink.Note(
            Kind,
            Subject,
            severity,
            message,
            new()
            {
                { "reason", "full" },
                { "readings", lost.Readings },
                { "delivered_events", lost.DeliveredEvents },
                { "undelivered_observations", lost.UndeliveredObservations },
                { "undelivered_alarms", lost.UndeliveredAlarms },
            }
        );
        _reported = total;
        _reportedAt = sink.Now;
        if (lost.Undelivered > 0)
            _reportedUndeliveredAt = sink.Now;
    }
}
