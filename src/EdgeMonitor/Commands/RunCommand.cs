using System.CommandLine;
using EdgeMonitor.Configuration;
using EdgeMonitor.Hosting;

namespace EdgeMonitor.Commands;

internal static class RunCommand
{
    public static Command Create()
    {
        var config = CommandLine.ConfigOption();
        Option<string?> logFormat = new("--log-format") { Description = "text or json; overrides log.format" };
        logFormat.AcceptOnlyFromAmong("text", "json");

        ExplainedCommand command = new("run", "Run the service", "run --config cold-room.yaml") { config, logFormat };
        command.SetAction(
            async (parsed, _) =>
            {
                GatewayOptions? Load(Action<string> report)
                {
                    if (ConfigFile.Load(parsed.GetValue(config), report) is not { } options)
                        return null;
                    if (parsed.GetValue(logFormat) is { } format)
                        return options with { Log = options.Log with { IsJson = format == "json" } };
                    return options;
                }

                if (Load(CommandLine.Tell) is not { } options)
                    return CommandLine.Unusable;
                await GatewayHost.RunAsync(options, TimeProvider.System, Load, CancellationToken.None);
                return CommandLine.Success;
            }
        );
        return command;
    }
}
