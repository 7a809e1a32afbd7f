using EdgeMonitor.Core.Events;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Detection.ColdChain.Causes;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.ColdChain.Incidents;

/// <summary>
/// An alarm that is active while any sensor claims it, at the gravest claim's severity. A sensor on its own is the only
/// claimant; those of a zone share one, so the room notifies once.
/// </summary>
internal sealed class AlarmShare(Alarm alarm, Incident incident, EventSink sink)
{
    private const int MostNames = 20;

    private readonly OrderedDictionary<IClaimant, Claim> _claims = [];
    private string? _cause;
    private bool _isHoldingUpdates;
    private Notice? _heldUpdate;

    public Alarm Alarm => alarm;

    /// <summary>The alarm was raised before a restart and has not ended since.</summary>
    public bool IsResumed { get; set; }

    // Every probe of an empty trailer warms up each night, and one event says so.
    private bool IsOutOfService => alarm.ExplainedBy == ServiceWording.OutOfService;

    public bool IsClaimedBy(IClaimant sensor) => _claims.ContainsKey(sensor);

    /// <summary>The claimants, if every one of them has stopped giving usable readings.</summary>
    public IReadOnlyList<IClaimant> DeadClaimants()
    {
        for (var i = 0; i < _claims.Count; i++)
        {
            if (!_claims.GetAt(i).Key.IsDead)
                return [];
        }

        // Asked after each reading in a zone, so the usual answer allocates nothing.
        if (_claims.Count == 0)
            return [];
        return [.. _claims.Keys];
    }

    /// <summary>Holds a resumed alarm for a sensor until its first reading shows whether it has a part in it.</summary>
    public void Reserve(IClaimant sensor) => _claims[sensor] = new(alarm.Severity, alarm.ExplainingKind);

    public void Claim(IClaimant sensor, Claim claim, Notice notice, Evidence evidence)
    {
        var (message, facts) = notice;
        _claims[sensor] = claim;
        if (IsOutOfService && claim.ExplainedBy == ServiceWording.OutOfService)
            return;
        if (sensor.Zone is { } zone)
        {
            var spread = zone.Compare(sensor, evidence.Side);
            message = ZoneWording.Within(zone, message) + ZoneWording.Explain(spread, facts);
            facts.Add("sensors", Claimants());
        }

        var cause = sensor.CauseOf(evidence);
        _cause = cause.Cause;
        incident.Raise(alarm, Gravest(), new(message + cause.Explain(facts), facts), sensor.ExplainingAlarm);
    }

    /// <summary>
    /// Ends an alarm that has called, so that the next claim calls anew. The claims and the incident stay.
    /// </summary>
    public void Renew(IClaimant sensor, string message)
    {
        if (!alarm.IsCalling)
            return;
        if (sensor.Zone is { } zone)
            message = ZoneWording.Within(zone, message);
        var facts = sensor.FactsAbout(sensor.Value, null);
        facts.Add("cause", _cause ?? CauseTable.Unknown.Cause);
        Clear(message, facts);
        incident.CarryOn();
    }

    /// <param name="hadPart">It is known to have had a part in a resumed alarm, and did not merely hold it.</param>
    public void Withdraw(IClaimant sensor, string message, Facts facts, bool hadPart = false)
    {
        if (!_claims.Remove(sensor))
            return;
        if (sensor.Zone is { } zone)
            message = ZoneWording.Within(zone, message);
        facts.Add("cause", _cause ?? CauseTable.Unknown.Cause);
        if (_claims.Count == 0)
        {
            Clear(message, facts);
        }
        else if ((!sensor.IsResuming || hadPart) && !IsOutOfService)
        {
            if (_isHoldingUpdates)
                _heldUpdate = new(message, facts);
            else
                GoOn(new(message, facts));
        }
    }

    /// <summary>Until <see cref="ReleaseUpdates"/>, a sensor that withdraws does not update the alarm.</summary>
    public void HoldUpdates() => _isHoldingUpdates = true;

    /// <summary>Updates the alarm once, if sensors have withdrawn and others have not.</summary>
    public void ReleaseUpdates()
    {
        if (_heldUpdate is { } update && _claims.Count > 0)
            GoOn(update);
        _heldUpdate = null;
        _isHoldingUpdates = false;
    }

    private void GoOn(Notice withdrawal)
    {
        var (message, facts) = withdrawal;
        facts.Add("sensors", Claimants());
        incident.Raise(alarm, Gravest(), new(ZoneWording.GoesOn(message, Claimants()), facts), door: null);
    }

    private void Clear(string message, Facts facts)
    {
        facts.Add("active_s", sink.Now.SecondsSince(alarm.RaisedAt));
        IsResumed = false;
        alarm.Clear(message, facts);
        if (alarm.Kind == Kinds.Excursion)
            incident.EndSpell();
    }

    /// <summary>A claim that calls outranks any that is explained.</summary>
    private Claim Gravest() =>
        _claims.Values.MaxBy(claim => (claim is { ExplainedBy: null, Severity: > Severity.Info }, claim.Severity));

    private IEnumerable<string> Claimants() => _claims.Keys.Take(MostNames).Select(sensor => sensor.Name);
}
