using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.ColdChain.Rules;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.ColdChain.Trips;

/// <summary>The <c>set_point</c> alarm: the unit is set to a temperature that does not suit the load.</summary>
internal sealed class SetPointAlarm(Compartment compartment, Alarm alarm)
{
    private const double ToleranceKelvin = 1;

    // Time for the driver to set the unit after starting the trip.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private Instant? _wrongSince;

    public Alarm? Calling => alarm.IsCalling ? alarm : null;

    public void Judge(Instant now)
    {
        var load = compartment.Load;
        if (!compartment.IsInService || load.SetPoint is not { } setPoint)
        {
            End();
            return;
        }

        var broken = compartment.Rule.Limits.FirstOrDefault(limit =>
            limit is { Severity: > Severity.Info, Measure: Measure.Air } && limit.IsBrokenBy(setPoint)
        );
        var isAsAsked = Math.Abs(setPoint - (load.AskedSetPoint ?? setPoint)) <= ToleranceKelvin;
        if (broken is null && isAsAsked)
        {
            End();
            return;
        }

        _wrongSince ??= now;
        if (!alarm.IsActive && now - _wrongSince >= Patience)
            alarm.Raise(Severity.Warning, TripNotices.WrongSetPoint(compartment, broken, _wrongSince.Value));
    }

    private void End()
    {
        _wrongSince = null;
        if (alarm.IsActive)
            alarm.Clear(TripNotices.SetPointSuits(compartment));
    }
}
