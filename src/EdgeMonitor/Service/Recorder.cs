using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Logging;
using EdgeMonitor.Storage;
using Microsoft.Extensions.Logging;

namespace EdgeMonitor.Service;

/// <summary>
/// Gives each event its identity, commits it, and only then logs it. Events that come together share one sync.
/// </summary>
internal sealed class Recorder(Journal journal, GatewayClock clock, ILogger logger)
{
    private const int MaxUncommitted = 1000;

    private readonly List<MonitorEvent> _happened = [];
    private readonly List<StoredEvent> _events = [];
    private readonly List<StoredAlarm> _alarms = [];

    /// <summary>New at each start of the service, so ids stay unique even if the store is lost.</summary>
    public string BootId { get; } = Guid.NewGuid().ToString("N")[^12..];

    public required string Gateway { get; set; }

    public bool IsClockSynced { get; set; }

    /// <summary>Asked for each event, so that one made from an older event does not inherit its place.</summary>
    public Func<Position?> Locate { get; set; } = () => null;

    public void Add(MonitorEvent happened, AlarmRecord? alarm)
    {
        var sequence = journal.LastSequence + _events.Count + 1;
        var payload = CloudEvent.ToJson(
            happened with
            {
                Position = Locate(),
            },
            $"{BootId}-{sequence}",
            Gateway,
            new(sequence, BootId, IsClockSynced)
        );
        _happened.Add(happened);
        _events.Add(
            new(
                sequence,
                clock.Now,
                happened.Time.ToUnixTimeMilliseconds(),
                happened.Kind,
                happened.Subject,
                happened.Phase,
                IsAlarm: alarm is not null,
                payload
            )
        );
        if (alarm is not null)
            _alarms.Add(new(alarm, payload));
        if (_events.Count == MaxUncommitted)
            Commit();
    }

    /// <param name="committed">Called once the events are synced, or at once if there are none.</param>
    public void Commit(Action? committed = null)
    {
        if (_events.Count == 0)
        {
            committed?.Invoke();
            return;
        }

        var lines = _happened.Zip(_events).ToList();
        journal.Commit(_events, _alarms, clock.Mark, () =>
        {
            foreach (var (happened, stored) in lines)
                logger.Event(happened, stored.Payload);
            committed?.Invoke();
        });
        _happened.Clear();
        _events.Clear();
        _alarms.Clear();
    }
}
