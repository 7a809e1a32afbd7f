using System.Text.Json.Nodes;
using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Detection.ColdChain.Trips;

namespace EdgeMonitor.Web;

/// <summary>
/// The zones that take trips, as the dashboard, <c>status</c> and <c>trip</c> show them. For the engine's thread.
/// </summary>
internal static class CompartmentView
{
    public static JsonArray Describe(IEnumerable<Compartment> compartments) => Json.Array(compartments, Describe);

    private static JsonObject Describe(Compartment compartment)
    {
        var unit = compartment.Rule.Unit;
        var trip = compartment.Trip;
        return new()
        {
            ["zone"] = compartment.Name,
            ["in_service"] = compartment.IsInService,
            ["reference"] = trip?.Reference,
            ["named"] = trip?.IsNamed,
            ["load"] = compartment.Load.Profile,
            ["set_point"] = Json.Number(unit.FromCelsius(compartment.Load.SetPoint)),
            ["unit"] = unit.SymbolOrNull,
            ["pre_cooled"] = IsPreCooled(compartment),
            ["text"] = Summary(compartment),
            ["warning"] = Warning(compartment),
        };
    }

    private static string? Warning(Compartment compartment)
    {
        if (compartment is not { Trip: not null, LacksSetPoint: true })
            return null;
        var problem = "has no set point, so its cooling is not judged against one";
        if (compartment.LacksLimits)
            problem = "has no set point, and so no limits";
        if (compartment.Options.SetPointReading is { } reading)
            problem += $", until '{reading}' gives a usable reading";
        return $"{compartment.Name} {problem}";
    }

    private static bool? IsPreCooled(Compartment compartment)
    {
        if (compartment.PreCooling == PreCooling.Unknown)
            return null;
        return compartment.PreCooling == PreCooling.Ready;
    }

    private static string Summary(Compartment compartment)
    {
        List<string> parts = [State(compartment)];
        if (compartment.Load.Profile is { } profile)
            parts.Add($"load {profile}");
        if (compartment.Load.SetPoint is { } setPoint)
            parts.Add($"set to {compartment.Rule.Unit.Show(setPoint)}");
        if (compartment is { Trip: not null, LacksSetPoint: true })
            parts.Add("no set point");
        if (compartment.Trip is { } trip)
            parts.Add(Words.Count(trip.Stops, "stop"));
        return string.Join(", ", parts);
    }

    private static string State(Compartment compartment) =>
        compartment switch
        {
            { Trip: { } trip } => $"on trip {trip.Reference} since {compartment.Sink.Describe(trip.StartedAt)}, "
                + $"started by {trip.StartedBy.By}",
            { IsInService: true } => "watched, with no trip",
            { PreCooling: PreCooling.Ready } => "out of service, pre-cooled and ready to load",
            { PreCooling: PreCooling.NotReady } => "out of service, not pre-cooled",
            _ => "out of service",
        };
}
