using System.CommandLine;
using EdgeMonitor.Detection;
using EdgeMonitor.Detection.ColdChain.Rules;

namespace EdgeMonitor.Commands;

/// <summary><c>--defrost</c>, for the commands that run the engine over files.</summary>
internal sealed class DefrostFlag
{
    public Option<string?> Option { get; } =
        new Option<string?>("--defrost")
        {
            Description = "auto allows for defrosts where no rule does; off allows for none",
            HelpName = "auto|off",
        }.AcceptOnlyFromAmong("auto", "off");

    public bool IsGiven(ParseResult parsed) => parsed.GetValue(Option) is not null;

    public DetectionOptions Apply(ParseResult parsed, DetectionOptions detection)
    {
        if (parsed.GetValue(Option) is not { } choice)
            return detection;
        var temperature = detection.Temperature;
        temperature = temperature with
        {
            Rules = [.. temperature.Rules.Select(Change)],
            Fallback = Change(temperature.Fallback),
        };
        return detection with { Temperature = temperature };

        SensorRule Change(SensorRule rule)
        {
            if (choice == "off")
                return rule with { Defrost = null };
            return rule with { Defrost = rule.Defrost ?? DefrostOptions.Auto };
        }
    }
}
