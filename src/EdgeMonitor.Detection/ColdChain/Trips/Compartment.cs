using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Detection.ColdChain.Contacts;
using EdgeMonitor.Detection.ColdChain.Incidents;
using EdgeMonitor.Detection.ColdChain.Reefer;
using EdgeMonitor.Detection.ColdChain.Rules;
using EdgeMonitor.Detection.Events;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.ColdChain.Trips;

/// <summary>
/// A zone that has trips, a set point or a reefer unit. This file starts and ends its trips, and the other follows its
/// air and its doors.
/// </summary>
internal sealed partial class Compartment : ICargoSpace, IPersistent
{
    public const string KeyPrefix = "compartment/";

    // A turn is one spell of the contact being on, or one shift, which its starting time stands for.
    private const long Unheard = -1;
    private const long NoTurn = 0;
    private const long ContactTurn = 1;

    // Less is the jitter of an analogue reading, which must not restart the limits' delays.
    private const double SmallestSetPointChange = 0.25;

    private readonly SensorRule _rule;
    private readonly AlarmShares? _zoneAlarms;
    private readonly SetPointAlarm _setPointAlarm;
    private readonly Loading _loading = new();
    private long _turn = Unheard;
    private double? _reportedSetPoint;
    private Instant _scheduleDueAt = Instant.Never;

    /// <param name="rule">The one that has its <see cref="ServiceOptions"/>.</param>
    /// <param name="zone">Null for a rule without one.</param>
    public Compartment(string name, SensorRule rule, Zone? zone, EventSink sink)
    {
        Name = name;
        Sink = sink;
        _rule = rule;
        _zoneAlarms = zone?.Alarms;
        Rule = rule;
        _setPointAlarm = new(this, sink.Alarm(Owners.Zone, Kinds.SetPoint, name));
        if (Options.IsReefer && rule.Cooling != false)
            Reefer = new(this, zone!);
        TakeLoad();
    }

    /// <summary>Its limits have changed, or it has gone into or out of service.</summary>
    public event Action? Changed;

    public string Name { get; }

    public string Key => KeyPrefix + Name;

    public EventSink Sink { get; }

    public ServiceOptions Options => _rule.Service!;

    /// <summary>Its rule, with the limits of the present load.</summary>
    public SensorRule Rule { get; private set; }

    public Load Load { get; private set; }

    public ActiveTrip? Trip { get; private set; }

    public ReeferAlarm? Reefer { get; }

    public HashSet<ICompartmentProbe> Members { get; } = [];

    public IEnumerable<string> SensorNames => Members.Select(member => member.Name);

    public List<AlarmedContact> Contacts { get; } = [];

    public PreCooling PreCooling => _loading.PreCooling;

    /// <summary>Null unless the unit is set wrong for the load, and someone has been told.</summary>
    public Alarm? WrongSetPoint => _setPointAlarm.Calling;

    /// <summary>It takes its limits from a set point or a load, and has neither.</summary>
    public bool LacksLimits =>
        Rule.Limits.Count == 0
        && !Rule.HasWrittenLimits
        && Options is { IsReefer: true } or { SetPointReading: not null };

    /// <summary>Its limits, or the judging of its reefer unit, need a set point that it does not have.</summary>
    public bool LacksSetPoint => Load.SetPoint is null && (LacksLimits || Reefer is not null);

    /// <summary>A contact that has never reported must not leave goods unwatched.</summary>
    public bool IsInService =>
        Options.Switch switch
        {
            ServiceSwitch.None => true,
            ServiceSwitch.Contact => Trip is not null || _turn == Unheard,
            _ => Trip is not null,
        };

    public Instant Deadline => Instant.Min(_scheduleDueAt, _stepDueAt);

    public Facts FactsAbout() => TripNotices.FactsAbout(this);

    public void Start(Instant now)
    {
        if (Trip is not null)
            Trip.StartedAt = Instant.Min(Trip.StartedAt, now);
        foreach (var sensor in Members)
            sensor.FollowLoad();
        if (Options.Schedule is not null)
            FollowSchedule(now);
    }

    public void Advance(Instant now)
    {
        if (_scheduleDueAt <= now)
            FollowSchedule(now);
        if (_stepDueAt <= now)
            Step(now);
    }

    /// <summary>Told of every contact that reports.</summary>
    public void Observe(Contact contact)
    {
        if (contact.Name == Options.Contact?.Name)
            TakeTurn(contact.IsActive ? ContactTurn : NoTurn, new(contact.Name, "contact"));
        else if (contact is Door door && Contacts.Contains(door))
            FollowDoors();
    }

    /// <summary>Returns false for a value that cannot be a set point. The last one that could then stands.</summary>
    public bool ObserveSetPoint(in Signal reading)
    {
        var celsius = _rule.InputUnit.For(reading.Measure).ToCelsius(reading.Value);
        if (!Load.CanBeSetPoint(celsius))
            return false;
        if (Math.Abs(celsius - _reportedSetPoint ?? double.PositiveInfinity) < SmallestSetPointChange)
            return true;
        var before = _reportedSetPoint;
        _reportedSetPoint = celsius;
        Settle(IsInService);
        if (Trip is not null && before is not null)
            Note(Kinds.Trip, TripNotices.SetPointChanged(this, before.Value));
        return true;
    }

    /// <summary>Starts a trip, or gives the one that is under way its reference and load.</summary>
    public void StartTrip(TripCommand command)
    {
        var wasInService = IsInService;
        var isNew = Trip is null;
        Actor actor = new(command.By, command.Via);
        Trip ??= NewTrip(actor);
        var formerReference = Trip.Reference;
        Trip.Reference = command.Reference ?? Trip.Reference;
        Trip.IsNamed |= command.Reference is not null;
        Trip.Profile = command.Load ?? Trip.Profile;
        if (command.SetPoint is { } setPoint)
            Trip.SetPoint = _rule.Unit.ToCelsius(setPoint);
        if (isNew)
        {
            Begin(wasInService);
            return;
        }

        Settle(wasInService);
        Note(Kinds.Trip, TripNotices.Amended(this, actor, formerReference));
    }

    public void EndTrip(Actor actor)
    {
        if (Trip is null)
            return;
        EndStop();
        Note(Kinds.Trip, TripNotices.Ended(this, actor));
        Trip = null;
        if (_turn == Unheard)
            _turn = NoTurn;
        _loading.Reset();
        Settle(wasInService: true);
    }

    public void Persist(StateArchive state)
    {
        _turn = state.Value(1, _turn);
        _reportedSetPoint = state.Optional(2, _reportedSetPoint);
        if (state.Has(3, Trip is not null))
            Trip ??= new();
        else
            Trip = null;
        state.Part(3, Trip);
        if (state.Has(4, _stop is not null) && Trip is not null)
            _stop ??= new();
        else
            _stop = null;
        state.Part(4, _stop);
        state.Part(5, _loading);
        state.Part(6, Reefer);
        if (state.IsRestoring)
            TakeLoad();
    }

    private ActiveTrip NewTrip(Actor actor) =>
        new()
        {
            Reference = $"{Sink.Calendar.ToLocal(Sink.Now):yyyyMMdd-HHmmss}",
            StartedAt = Sink.Now,
            StartedBy = actor,
        };

    // The calendar is asked each minute, since the clock may be set at any time.
    private void FollowSchedule(Instant now)
    {
        var local = Sink.Calendar.ToLocal(now).DateTime;
        _scheduleDueAt = now + TimeSpan.FromTicks(TimeSpan.TicksPerMinute - (local.Ticks % TimeSpan.TicksPerMinute));
        TakeTurn(Options.Schedule!.ShiftAt(local)?.Ticks ?? NoTurn, new("the schedule", "schedule"));
    }

    // Only a change acts, so that a command holds until the contact or the schedule next moves.
    private void TakeTurn(long turn, Actor actor)
    {
        if (turn == _turn)
            return;
        if (_turn > NoTurn)
            EndTrip(actor);
        var wasInService = IsInService;
        _turn = turn;
        if (turn == NoTurn || Trip is not null)
        {
            Settle(wasInService);
            return;
        }

        Trip = NewTrip(actor);
        Begin(wasInService);
    }

    private void Begin(bool wasInService)
    {
        Settle(wasInService);
        _loading.BeginTrip();
        Note(Kinds.Trip, TripNotices.Started(this));
        FollowDoors();
    }

    private void TakeLoad()
    {
        var reported = Options.SetPointReading is null ? null : _reportedSetPoint;
        Load = new()
        {
            Profile = Load.ProfileNames.FirstOrDefault(name => name == Trip?.Profile),
            AskedSetPoint = Trip?.SetPoint,
            SetPoint = reported ?? Trip?.SetPoint ?? Options.SetPoint,
        };
        Rule = Load.ApplyTo(_rule);
    }

    /// <summary>Brings the sensors, the alarms and the store into line with a change.</summary>
    private void Settle(bool wasInService)
    {
        var before = Load;
        TakeLoad();
        var hasNewSetPoint = Load.SetPoint != before.SetPoint;
        if (hasNewSetPoint && !IsInBand(before.SetPoint))
            _loading.Reset();
        _zoneAlarms?.HoldUpdates();
        if (IsInService != wasInService)
            FollowService();
        else if (hasNewSetPoint)
            Reefer?.FollowSetPoint();
        foreach (var sensor in Members)
            sensor.FollowLoad();
        _zoneAlarms?.ReleaseUpdates();
        _setPointAlarm.Judge(Sink.Now);
        Save();
        Changed?.Invoke();
    }

    private void FollowService()
    {
        foreach (var sensor in Members)
            sensor.FollowService();
        Reefer?.FollowService();
        Contacts.ForEach(contact => contact.FollowService());
    }

    private void Save() => Sink.SaveRequested?.Invoke(Key, this);

    private void Note(string kind, Notice notice) => Sink.Note(kind, Name, Severity.Info, notice);
}
