using EdgeMonitor.Core.Settings;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Devices.Gpio;

namespace EdgeMonitor.Configuration;

/// <summary>Finds GPIO pins that two entries claim. The kernel gives a line to one, and refuses the other.</summary>
internal static class PinConflicts
{
    /// <summary>A problem at each claim that comes after another of the same pin.</summary>
    public static IEnumerable<ConfigProblem> In(GatewayOptions options)
    {
        // A pin that could not be read is negative, and has its error already.
        var claims = Inputs(options).Concat(Sirens(options)).Where(claim => claim.Pin >= 0);
        foreach (var ofOnePin in claims.OrderBy(claim => claim.Line).GroupBy(claim => claim.Pin))
        {
            foreach (var (index, claim) in ofOnePin.Index())
            {
                var rivals = ofOnePin.Take(index).Where(earlier => MayCollide(earlier, claim));
                if (rivals.MaxBy(earlier => earlier.Chip == claim.Chip) is { } rival)
                    yield return Describe(rival, claim);
            }
        }
    }

    private static IEnumerable<Claim> Inputs(GatewayOptions options)
    {
        var buttons = options.Sirens.Select(siren => siren.Button).ToHashSet();
        foreach (var source in options.Sources)
        {
            if (source.Source is not GpioSource gpio)
                continue;
            foreach (var input in gpio.Inputs)
            {
                var role = buttons.Contains(input.Name) ? "button" : "input";
                var user = $"{role} {PlainText.Excerpt(input.Name)} of source {PlainText.Excerpt(source.Name)}";
                yield return new(user, source.Name, gpio.Chip, input.Pin, input.Line);
            }
        }
    }

    private static IEnumerable<Claim> Sirens(GatewayOptions options) =>
        options.Sirens.Select(siren => new Claim(
            $"output {PlainText.Excerpt(siren.Name)} under notify",
            Source: null,
            siren.Chip,
            siren.Pin,
            siren.Line
        ));

    private static bool MayCollide(Claim first, Claim second)
    {
        // A source checks its own list.
        if (first.Source is not null && first.Source == second.Source)
            return false;

        // Only the gateway itself knows which chip is meant where none is named.
        return first.Chip == second.Chip || first.Chip is null || second.Chip is null;
    }

    private static ConfigProblem Describe(Claim first, Claim second)
    {
        var clash = $"{second.User} uses pin {second.Pin}, as does {first.User} on line {first.Line}";
        if (first.Chip != second.Chip)
        {
            var chip = PlainText.Excerpt(first.Chip ?? second.Chip);
            var advice = $"if {chip} is the default chip, only one can have the pin; name the chip of both";
            return new(second.Line, $"{clash}; {advice}", IsError: false);
        }

        // Release 0.1 accepted two sources on one pin, and an upgrade must not stop such a gateway.
        var hasOutput = first.Source is null || second.Source is null;
        return new(second.Line, $"{clash}; only one can have the pin, so give each its own", IsError: hasOutput);
    }

    /// <param name="User">Who claims the pin, in words.</param>
    /// <param name="Source">Null for an output.</param>
    /// <param name="Line">In the configuration.</param>
    private sealed record Claim(string User, string? Source, string? Chip, int Pin, int Line);
}
