using System.Runtime.CompilerServices;
using EdgeMonitor.Core.Events;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Detection.ColdChain.Contacts;
using EdgeMonitor.Detection.ColdChain.Cooling;
using EdgeMonitor.Detection.ColdChain.Defrosts;
using EdgeMonitor.Detection.ColdChain.Incidents;
using EdgeMonitor.Detection.ColdChain.Rules;
using EdgeMonitor.Detection.ColdChain.Trips;

namespace EdgeMonitor.Detection.ColdChain;

internal sealed partial class Sensor
{
    // Sums of intervals may fall short of the cap by a rounding error.
    private const double SlackSeconds = 1e-6;

    public Units Units { get; }

    public Severity UnheldSeverity => _excursion?.UnheldSeverity ?? Severity.Info;

    public Situation? Situation => Cooling?.Situation;

    public bool HasFinding => Cooling is { Watch: { HasFinding: true, Departure: not null } };

    public double SecondsToLimitCall => _excursion?.SecondsToCall ?? double.PositiveInfinity;

    /// <summary>It has a cooling alarm, and has not learned from readings how its air comes back.</summary>
    /// <remarks>The history of a compartment has its times out of service in it, and is no teacher.</remarks>
    public bool LacksExperience => Cooling is { Watch.HasLearned: false } && Compartment is null;

    public bool HasExperience => Cooling is { Watch.HasLearned: true };

    private CoolingAlarm? Cooling => _refrigeration?.Cooling;

    private DefrostWatch? Defrost => _refrigeration?.Defrost;

    private bool IsDefrosting =>
        IsInService && (_surroundings.Reefer?.IsDefrosting ?? Defrost is { IsDefrosting: true });

    /// <summary>It is beyond a limit or under an alarm, so the reading is no example of what is normal.</summary>
    private bool IsAbnormal =>
        _excursion is { IsOutOfRange: true } || _refrigeration is { IsAway: true } || ExplainingAlarm is not null;

    public double SecondsOfHold(Limit limit, double beyondSeconds, double waitedSeconds)
    {
        if (Rule.Defrost is null || !MayStandBack(limit) || ExplainingAlarm is not null || !IsInService)
            return 0;
        if (IsComingDown)
            return 0;
        if (_refrigeration?.Defrost is null)
            return _surroundings.SecondsOfReeferHold(beyondSeconds + waitedSeconds, SlackSeconds);
        return _refrigeration.SecondsOfHold(beyondSeconds, waitedSeconds, SlackSeconds);
    }

    public string? TakeUnheld(Limit limit)
    {
        if ((OutOfService ?? CalledFor(limit)) is { } explanation)
            return explanation;
        if (!MayStandBack(limit) || _refrigeration?.TryFollowSpell(limit.Severity) != true)
            return null;
        if (Share(Kinds.Cooling).Alarm.IsCalling && Incident.Called >= limit.Severity)
            return Kinds.Cooling;
        return null;
    }

    /// <summary>Takes over what a stand-in has learned from this sensor's stored history.</summary>
    public void LearnFrom(Sensor standIn) => _refrigeration!.LearnFrom(standIn._refrigeration!);

    private bool MayStandBack(Limit limit) =>
        Rule.MayHoldOff && limit is { IsOnWarmAir: true, CumulativeWithin: null, Severity: > Severity.Info };

    /// <summary>What accounts for a limit's tripping or has called for it, if the limit may stand back.</summary>
    private string? CalledFor(Limit limit)
    {
        if (IsComingDown && limit.IsOnWarmAir && Rule.MayHoldOff)
            return WarmBatch.Explanation;
        if (Rule is not { MayHoldOff: true, Defrost: not null } || limit.Severity == Severity.Info)
            return null;
        return _surroundings.CalledFor(this, limit);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void FollowEquipment(in Sample sample)
    {
        _cargo?.FollowBatch(sample, Rule);
        if (IsComingDown || _refrigeration is null)
            return;
        _refrigeration.Observe(sample, this);
        while (_refrigeration.TryStep())
            _refrigeration.Cooling?.Step(Circumstances());
    }

    private Circumstances Circumstances()
    {
        var isBeyondLimit = UnheldSeverity > Severity.Info;
        return new()
        {
            MayLearn = !isBeyondLimit && !_probe.IsAlarmed && ExplainingAlarm is null,
            IsBeyondLimit = isBeyondLimit,
            MayEnd = !isBeyondLimit && _alarms is not { Incident.IsStruggling: true },
            IsDefrostFlagged = Rule.MayHoldOff && Defrost is { IsFlagged: true },
            AreCompressorsStopped = Units.AreCompressorsStopped(Sink.Now),
        };
    }
}
