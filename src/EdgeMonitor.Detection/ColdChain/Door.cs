using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.ColdChain.Causes;
using EdgeMonitor.Detection.ColdChain.Rules;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.ColdChain;

/// <summary>A door contact, with the <c>door</c> alarm for when it is left open.</summary>
internal sealed class Door(DoorOptions options, EventSink sink, CauseTable causes) : Contact(options.Contact)
{
    private static readonly TimeSpan AirRecovery = TimeSpan.FromMinutes(15);

    private readonly Alarm _alarm = sink.Alarm(Owners.Temperature, Kinds.Door, options.Contact.Name);

    // The door may have been shut while the service was down, so its stored level alone raises nothing.
    private bool _isConfirmed;
    private Instant _excusedUntil = new(long.MinValue);

    public Instant Deadline
    {
        get
        {
            if (IsActive && _isConfirmed && !_alarm.IsActive)
                return Instant.Max(ActiveSince + options.OpenFor, _excusedUntil);
            return Instant.Never;
        }
    }

    /// <summary>It is open, or the air is still recovering from its being open.</summary>
    public bool AffectsAir => WasActiveWithin(AirRecovery, sink.Now);

    /// <summary>Null unless it has been open for too long.</summary>
    public Alarm? ActiveAlarm => _alarm.IsActive ? _alarm : null;

    public override void Observe(bool isOn, Instant now)
    {
        var openSince = IsActive ? ActiveSince : _alarm.RaisedAt - options.OpenFor;
        base.Observe(isOn, now);
        _isConfirmed = true;
        if (!IsActive && _alarm.IsActive)
            _alarm.Clear(DoorWording.Shut(sink, OpeningSince(openSince)));
        Advance(now);
    }

    /// <summary>After a stall, the edge that shut the door may still be waiting to be read.</summary>
    public void Excuse(in Unwatched time)
    {
        if (time.Source is null)
            _excusedUntil = time.To + Unwatched.Settling;
    }

    public void Advance(Instant now)
    {
        if (Deadline <= now)
            _alarm.Raise(Severity.Warning, DoorWording.LeftOpen(sink, OpeningSince(ActiveSince)));
    }

    private Opening OpeningSince(Instant since)
    {
        var timeOfDay = TimeOnly.FromTimeSpan(sink.Calendar.ToLocal(sink.Now).TimeOfDay);
        Evidence evidence = new(Kinds.Door, Name, Side.High) { Door = DoorState.Open, TimeOfDay = timeOfDay };
        return new(Name, since, causes.Find(evidence));
    }
}
