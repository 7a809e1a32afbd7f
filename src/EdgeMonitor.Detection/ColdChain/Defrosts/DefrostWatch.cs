using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Detection.ColdChain.Causes;
using EdgeMonitor.Detection.ColdChain.Contacts;
using EdgeMonitor.Detection.ColdChain.Rules;
using EdgeMonitor.Detection.Release01;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.ColdChain.Defrosts;

/// <summary>
/// Knows when one sensor is in a defrost, from contacts or from its pulses, and notes each. A contact that stays on for
/// too long raises the <c>defrost</c> alarm.
/// </summary>
/// <param name="contacts">Those of the sensor's own rule. Its neighbours' are in its <see cref="Units"/>.</param>
internal sealed class DefrostWatch(IDefrostedSensor sensor, DefrostOptions options, Contact[] contacts) : IPersistent
{
    // A leap this long before the air passed the limit may still be what took it there.
    private const double LeapReachSeconds = Seconds.Hour;

    private DefrostHabit _habit;
    private Pulse _pulse;
    private Current _current;
    private bool _isOverrunTold;

    /// <summary>The readings are those of a defrost that is within its bounds.</summary>
    public bool IsDefrosting => _current.Fits || IsFlagged;

    /// <summary>The contact of some unit in the room says that it is defrosting, or has only just finished.</summary>
    public bool IsFlagged { get; private set; }

    public bool IsOverrun { get; private set; }

    public double MaxSeconds => options.Max.TotalSeconds;

    /// <summary>Whether air that has been beyond a high limit for this long may yet come back by itself.</summary>
    public bool MayExplain(double beyondSeconds, RecentAir air)
    {
        if (IsOverrun || beyondSeconds >= MaxSeconds)
            return false;
        var hasLeapt = air.SecondsSinceLeap <= beyondSeconds + LeapReachSeconds;
        return IsFlagged || (contacts.Length == 0 && hasLeapt);
    }

    public void Observe(in Sample sample)
    {
        if (sensor.IsResuming)
        {
            IsOverrun = sensor.ResumedAlarm(Kinds.Defrost) is not null;
            _isOverrunTold = IsOverrun;
        }

        if (sensor.Units.Defrosts.Count > 0)
            FollowRoom();
        if (contacts.Length > 0)
            FollowContacts();
        else
            FollowTemperature(sample);
    }

    /// <summary>To be called after the limits have seen the same reading, since one of them may call instead.</summary>
    public void ReportOverrun()
    {
        if (!IsOverrun || _isOverrunTold)
            return;
        _isOverrunTold = true;
        string? explainedBy = null;
        if (sensor.Share(Kinds.Excursion).Alarm.IsCalling)
            explainedBy = Kinds.Excursion;
        var notice = DefrostWording.Overrun(sensor, _current.Since, options.Max);
        var evidence = sensor.EvidenceFor(Kinds.Defrost, Side.High);
        sensor.Share(Kinds.Defrost).Claim(sensor, new(Severity.Warning, explainedBy), notice, evidence);
    }

    public void End(string why)
    {
        IsOverrun = false;
        _isOverrunTold = false;
        sensor.Withdraw(Kinds.Defrost, why);
    }

    /// <summary>Takes over what another watch has learned from the same sensor's history.</summary>
    public void LearnFrom(DefrostWatch other)
    {
        if (other._habit.Seen > _habit.Seen)
            _habit = other._habit;
    }

    public void Persist(StateArchive state)
    {
        if (state.Has(1, exists: false))
        {
            OldDefrostShape old = new();
            state.Part(1, old);
            _habit.LearnFrom(old);
        }

        state.Part(2, ref _pulse);
        state.Part(3, ref _current);
        state.Part(4, ref _habit);
    }

    // A contact that is stuck on must not hold alarms off for ever.
    private void FollowRoom()
    {
        var now = sensor.Sink.Now;
        IsFlagged = false;
        foreach (var contact in sensor.Units.Defrosts)
            IsFlagged |= contact.WasActiveWithin(options.Recovery, now) && now - contact.ActiveSince <= options.Max;
    }

    private void FollowContacts()
    {
        var now = sensor.Sink.Now;
        var isOn = false;
        var isTooLong = false;
        foreach (var contact in contacts)
        {
            isOn |= contact.IsActive;
            isTooLong |= contact.IsActive && now - contact.ActiveSince > options.Max;
            if (contact.WasActiveWithin(options.Recovery, now) && IsNew(contact))
                NoteFlag(contact);
        }

        if (isTooLong)
            IsOverrun = true;
        else if (IsOverrun && !isOn)
            End(DefrostWording.Ended(sensor));
    }

    // A contact that chatters is one defrost.
    private bool IsNew(Contact contact) => !_current.IsNoted || contact.ActiveSince > _current.Since + options.Recovery;

    private void NoteFlag(Contact contact)
    {
        _current = new() { Since = contact.ActiveSince, IsNoted = true };
        Note(null);
    }

    private void FollowTemperature(in Sample sample)
    {
        // Release 0.1 also raised this alarm for a pulse.
        if (IsOverrun)
            End(DefrostWording.NoLongerJudged(sensor));
        var wasRaised = _pulse.Phase == PulsePhase.Raised;
        _habit.Age(sample.ElapsedSeconds);
        if (_pulse.Add(sample, MaxSeconds))
            _current = new() { Since = sample.Time.AddSeconds(-_pulse.AgeSeconds), Fits = true };

        if (_pulse.Phase == PulsePhase.Raised)
            FollowPulse();
        else if (_pulse.Phase == PulsePhase.Calm || !_current.IsNoted)
            _current.Fits = false;
        if (wasRaised && _pulse.Phase == PulsePhase.Settling && !_current.IsDoor)
            _habit.Learn(_pulse);
    }

    private void FollowPulse()
    {
        _current.IsDoor |= sensor.Door == DoorState.Open && !_current.IsNoted;
        _current.Fits &= !_current.IsDoor && _habit.Fits(_pulse);
        if (!_current.Fits || _current.IsNoted || !_habit.IsShownBy(_pulse))
            return;
        _current.IsNoted = true;
        Note(_habit);
    }

    private void Note(DefrostHabit? habit) =>
        sensor.Sink.Note(
            Kinds.Defrost,
            sensor.Name,
            Severity.Info,
            DefrostWording.Begun(sensor, _current.Since, habit)
        );

    /// <summary>The latest defrost, or pulse that may be one.</summary>
    private struct Current : IPersistent
    {
        public Instant Since;
        public bool Fits;
        public bool IsNoted;
        public bool IsDoor;

        public void Persist(StateArchive state)
        {
            Since = state.Value(1, Since);
            Fits = state.Value(5, Fits);
            IsNoted = state.Value(6, IsNoted);
            IsDoor = state.Value(7, IsDoor);
        }
    }
}
