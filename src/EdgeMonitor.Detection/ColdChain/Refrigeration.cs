using System.Runtime.CompilerServices;
using EdgeMonitor.Core.Events;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Detection.ColdChain.Cooling;
using EdgeMonitor.Detection.ColdChain.Defrosts;
using EdgeMonitor.Detection.ColdChain.Incidents;
using EdgeMonitor.Detection.ColdChain.Rules;

namespace EdgeMonitor.Detection.ColdChain;

/// <summary>
/// One sensor's defrost watch and cooling alarm, either of which may be off, and the recent air that both judge from.
/// </summary>
internal sealed class Refrigeration(RecentAir air, DefrostWatch? defrost, CoolingAlarm? cooling)
{
    // The air behaves and no step has ended since. Most readings then need not touch the cooling alarm's memory.
    private bool _isAtRest;

    public RecentAir Air => air;

    public DefrostWatch? Defrost => defrost;

    public CoolingAlarm? Cooling => cooling;

    /// <summary>The air has failed to come back, and not by a mere drift.</summary>
    public bool IsAway => !_isAtRest && cooling?.Watch.Departure is { IsDrift: false };

    /// <summary>Null where the rule asks for neither.</summary>
    /// <param name="expectsWarmBatches">A batch has no usual level, so cooling is watched only on request.</param>
    public static Refrigeration? For<TSensor>(TSensor sensor, SensorRule rule, Site site, bool expectsWarmBatches)
        where TSensor : IDefrostedSensor, ICooledSensor
    {
        var watchesCooling = rule.WarnsOfCooling && (rule.Cooling == true || !expectsWarmBatches);
        if (rule.Defrost is null && !watchesCooling)
            return null;
        RecentAir air = new();
        DefrostWatch? defrost = null;
        CoolingAlarm? cooling = null;
        if (rule.Defrost is { } options)
            defrost = new(sensor, options, [.. options.Contacts.Select(contact => site.Contacts[contact.Name])]);
        if (watchesCooling)
            cooling = new(sensor, new(air, rule.CallingLimit(Side.Low), rule.NearestLimit(Side.High)));
        return new(air, defrost, cooling);
    }

    /// <summary>Call <see cref="TryStep"/> afterwards, until it returns false.</summary>
    /// <param name="sensor">Holds the cooling alarm from before a restart, if there is one.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Observe(in Sample sample, IClaimant sensor)
    {
        defrost?.Observe(sample);
        if (sensor.ResumedAlarm(Kinds.Cooling) is { } resumed)
            cooling?.Resume(resumed, sample.Value);
        air.Add(sample);
    }

    /// <summary>Completes a step of the air, if the readings have covered one. It is then to be judged.</summary>
    public bool TryStep()
    {
        if (!air.TryStep())
            return false;
        _isAtRest = false;
        return true;
    }

    /// <summary>For after the limits have judged the reading, since their alarm comes first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Report()
    {
        defrost?.ReportOverrun();
        if (_isAtRest)
            return;
        cooling?.Report();
        _isAtRest = cooling?.Watch.Departure is null;
    }

    /// <summary>How much longer a defrost holds a limit that has been broken for this long.</summary>
    /// <param name="waitedSeconds">The time since the latest reading.</param>
    public double SecondsOfHold(double beyondSeconds, double waitedSeconds, double slackSeconds)
    {
        var isFindingFresh =
            cooling?.Watch.Departure is { Side: Side.High, IsDrift: false } departure
            && departure.SecondsSinceNews <= beyondSeconds;
        var seconds = beyondSeconds + waitedSeconds + slackSeconds;
        if (isFindingFresh || defrost is null || !defrost.MayExplain(seconds, air))
            return 0;
        return defrost.MaxSeconds - beyondSeconds - waitedSeconds;
    }

    /// <summary>A high limit has tripped that no defrost holds. Returns false unless both watches are on.</summary>
    public bool TryFollowSpell(Severity severity)
    {
        if (cooling is null || defrost is null)
            return false;
        _isAtRest = false;
        cooling.FollowSpell(severity);
        return true;
    }

    public void LearnFrom(Refrigeration other)
    {
        cooling!.Watch.LearnFrom(other.Cooling!.Watch);
        if (other.Defrost is not null)
            defrost?.LearnFrom(other.Defrost);
    }

    public void End(string why)
    {
        cooling?.End(why);
        defrost?.End(why);
    }
}
