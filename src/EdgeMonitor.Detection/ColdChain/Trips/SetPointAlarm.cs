using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.ColdChain.Rules;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.ColdChain.Trips;

/// <summary>The <c>set_point</c> alarm: the unit is set to a temperature that does not suit the load, or
/// there is neither a set point nor a load to watch by.</summary>
internal sealed class SetPointAlarm(Compartment compartment, Alarm alarm)
{
    private const double ToleranceKelvin = 1;

    // Time for the driver to set the unit after starting the trip.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private Instant? _wrongSince;

    public Alarm? Calling => alarm.IsCalling ? alarm : null;

    private bool IsNotAsAsked =>
        compartment.Load.SetPoint - compartment.Load.AskedSetPoint is { } error && Math.Abs(error) > ToleranceKelvin;

    public void Judge(Instant now)
    {
        var broken = BrokenLimit();
        if (!compartment.IsInService || !(compartment.LacksLimits || IsNotAsAsked || broken is not null))
        {
            End();
            return;
        }

        _wrongSince ??= now;
        if (alarm.IsActive || now - _wrongSince < Patience)
            return;
        if (compartment.LacksLimits)
            alarm.Raise(Severity.Warning, TripNotices.NoSetPoint(compartment, _wrongSince.Value));
        else
            alarm.Raise(Severity.Warning, TripNotices.WrongSetPoint(compartment, broken, _wrongSince.Value));
    }

    private Limit? BrokenLimit()
    {
        if (compartment.Load.SetPoint is not { } setPoint)
            return null;
        return compartment.Rule.Limits.FirstOrDefault(limit =>
            limit is { Severity: > Severity.Info, Measure: Measure.Air } && limit.IsBrokenBy(setPoint)
        );
    }

    private void End()
    {
        _wrongSince = null;
        if (alarm.IsActive)
            alarm.Clear(TripNotices.SetPointSuits(compartment));
    }
}
