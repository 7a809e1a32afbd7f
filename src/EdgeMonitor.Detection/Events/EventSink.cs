using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.Events;

/// <summary>What detectors report to. It knows the time, and holds each alarm to one raise and one clear.</summary>
internal sealed class EventSink(Calendar calendar, Action<MonitorEvent> publish)
{
    // Bounded by the detectors: one that forgets a subject releases its alarms.
    private readonly Dictionary<(string Kind, string Subject), Alarm> _alarms = [];

    // Bounded by the kinds and the sources.
    private readonly Dictionary<(string Kind, string Source), Instant> _toldAt = [];

    /// <summary>
    /// When the current signal arrived or the current deadline fell due. It steps back only in an unsorted replay.
    /// </summary>
    public Instant Now { get; set; }

    public Calendar Calendar => calendar;

    /// <summary>Told of a part whose state should not wait for the next routine save. Unset in a replay.</summary>
    public Action<string, IPersistent>? SaveRequested { get; set; }

    public Outages Outages { get; } = new();

    public FixTracker Fixes { get; } = new();

    /// <summary>Where the gateway is now; null without a fresh fix.</summary>
    public Position? Position => Fixes.PositionAt(Now);

    public IEnumerable<Alarm> ActiveAlarms => _alarms.Values.Where(alarm => alarm.IsActive);

    /// <summary>The handle for an alarm, to be kept by its detector.</summary>
    public Alarm Alarm(string owner, string kind, string subject)
    {
        if (!_alarms.TryGetValue((kind, subject), out var alarm))
            _alarms[(kind, subject)] = alarm = new(this, owner, kind, subject);

        // A name may pass from one owner to another, as from a probe to an eye.
        alarm.Owner = owner;
        return alarm;
    }

    /// <summary>Forgets the handle, unless its alarm is active.</summary>
    public void Release(Alarm alarm)
    {
        if (!alarm.IsActive)
            _alarms.Remove((alarm.Kind, alarm.Subject));
    }

    public void Note(string kind, string subject, Severity severity, string message, Facts facts) =>
        publish(EventOf(kind, Phase.Noted, subject, severity, message, facts));

    public void Note(string kind, string subject, Severity severity, Notice notice) =>
        Note(kind, subject, severity, notice.Message, notice.Facts);

    /// <summary>
    /// For a fault of one source that each of its sensors would otherwise report. Counts as telling of it.
    /// </summary>
    public bool IsFirstThisHour(string kind, string source)
    {
        if (_toldAt.TryGetValue((kind, source), out var toldAt) && Now - toldAt < TimeSpan.FromHours(1))
            return false;
        _toldAt[(kind, source)] = Now;
        return true;
    }

    /// <summary>A time for a message.</summary>
    public string Describe(Instant at) => calendar.Describe(at, Now);

    public void Emit(Alarm alarm, Phase phase, Severity severity, string message, Facts facts)
    {
        var happened = EventOf(alarm.Kind, phase, alarm.Subject, severity, message, facts);
        publish(happened with { Owner = alarm.Owner });
    }

    private MonitorEvent EventOf(
        string kind,
        Phase phase,
        string subject,
        Severity severity,
        string message,
        Facts facts
    ) => new(kind, phase, subject, calendar.ToUtc(Now), severity, message, facts.WithDates(calendar));
}
