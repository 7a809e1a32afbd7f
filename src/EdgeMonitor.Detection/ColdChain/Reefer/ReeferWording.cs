using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Detection.ColdChain.Rules;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.ColdChain.Reefer;

/// <summary>The messages and facts of a reefer's alarm and notes.</summary>
internal static class ReeferWording
{
    private const int MostNames = 20;

    public static Notice Found(ICargoSpace compartment, ICargoProbe sensor, Fault fault, Target target)
    {
        var judge = compartment.Reefer!.Judge;
        var unit = sensor.Unit;
        var (seconds, seen) = fault switch
        {
            Fault.TooCold => (
                judge.Cold.AwaySeconds,
                $"the air has been too cold for {Words.Duration(judge.Cold.AwaySeconds)}"
            ),
            Fault.NotBack => (
                judge.Warm.AwaySeconds,
                $"the air has been too warm for {Words.Duration(judge.Warm.AwaySeconds)} "
                    + "with the door shut, and is not coming back"
            ),
            Fault.SlowPullDown => (
                judge.PullDown.ElapsedSeconds,
                $"the air is not back {Words.Duration(judge.PullDown.ElapsedSeconds)} after the door shut, "
                    + $"where this unit needs about {GenerousMinutes(judge.PullDown.UsualSeconds)}"
            ),
            _ => (
                0,
                $"{sensor.Name} stays {unit.ShowDifference(judge.Draught.GapKelvin)} "
                    + "above the other probes with the door shut"
            ),
        };
        var facts = FactsAbout(compartment, sensor, fault);
        facts.Add("since", compartment.Sink.Now.AddSeconds(-seconds));
        return new($"{compartment.Name}: {seen}; {Now(sensor, target)}", facts);
    }

    public static Notice BeyondLimit(ICargoSpace compartment, ICargoProbe sensor, Fault fault, Limit limit)
    {
        var unit = sensor.Unit;
        var facts = FactsAbout(compartment, sensor, fault);
        facts.Add("limit", unit.FromCelsius(limit.Threshold));
        var beyond = $"{sensor.Name} has been {limit.Describe(unit)} for {Words.Duration(limit.Delay)}";
        return new($"{compartment.Name} is getting worse: {beyond}, now {unit.Show(sensor.Value!.Value)}", facts);
    }

    public static string Back(ICargoSpace compartment, ICargoProbe sensor, Target target) =>
        $"{compartment.Name} holds its temperature again; {Now(sensor, target)}";

    public static Notice Defrosting(ICargoProbe sensor) =>
        new(
            $"{sensor.Name} shows a defrost, now {sensor.Unit.Show(sensor.Value!.Value)}",
            sensor.FactsAbout(sensor.Value, sensor.Sink.Now)
        );

    public static Notice StartStop(ICargoSpace compartment) =>
        new(
            $"{compartment.Name}: the unit seems to run start-stop; "
                + "a load that is not frozen keeps better in continuous air",
            compartment.FactsAbout()
        );

    private static string Now(ICargoProbe sensor, Target target)
    {
        var now = $"{sensor.Name} reads {sensor.Unit.Show(sensor.Value!.Value)}";
        if (target.IsSetPoint)
            return $"{now} against a set point of {sensor.Unit.Show(target.Celsius)}";
        return now;
    }

    private static Facts FactsAbout(ICargoSpace compartment, ICargoProbe sensor, Fault fault)
    {
        var facts = compartment.FactsAbout();
        facts.Add("sensor", sensor.Name);
        facts.Add("value", sensor.Unit.FromCelsius(sensor.Value));
        facts.Add("sensors", compartment.SensorNames.Take(MostNames));
        facts.Add("side", compartment.Reefer!.Side.Word);
        facts.Add("finding", Word(fault));
        return facts;
    }

    private static string Word(Fault fault) =>
        fault switch
        {
            Fault.SlowPullDown => "slow_pull_down",
            Fault.Draught => "probes_apart",
            Fault.TooCold => "too_cold",
            _ => "not_back",
        };

    /// <summary>Rounded up, with a minute to spare.</summary>
    private static string GenerousMinutes(double seconds) =>
        Words.Duration(Math.Ceiling((seconds / Seconds.Minute) + 1) * Seconds.Minute);
}
