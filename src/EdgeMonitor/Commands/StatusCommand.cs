using System.CommandLine;
using EdgeMonitor.Core.Events;
using EdgeMonitor.Terminal;

namespace EdgeMonitor.Commands;

internal static class StatusCommand
{
    private const string ClearScreen = "\e[H\e[2J";

    private static readonly TimeSpan WatchInterval = TimeSpan.FromSeconds(2);

    public static Command Create()
    {
        Option<bool> watch = new("--watch") { Description = "Keep it up to date until Ctrl+C" };
        Option<bool> json = new("--json") { Description = "One line of JSON, with every row" };
        ExplainedCommand command = new(
            "status",
            "Show alarms, sources, sensors, the uplink and the backlog",
            "status --watch",
            "status --json --config cold-room.yaml"
        )
        {
            watch,
            json,
        };
        var service = new ServiceFlags(command);
        command.SetAction(
            async (parsed, stop) =>
            {
                var isWatching = parsed.GetValue(watch);
                var isJson = parsed.GetValue(json);
                var clear = isWatching && !isJson && Screen.IsTerminal ? ClearScreen : "";
                using var client = new ServiceClient(service.Load(parsed).DataFolder);
                for (; ; await Task.Delay(WatchInterval, stop))
                {
                    try
                    {
                        if (isJson)
                            StandardOutput.Write(await JsonAsync(client));
                        else
                            StandardOutput.Write(clear + await ScreenAsync(client));
                        if (!isWatching)
                            return CommandLine.Success;
                    }
                    catch (IOException error) when (isWatching)
                    {
                        StandardOutput.Write(clear);
                        CommandLine.Tell(error.Message);
                    }
                }
            }
        );
        return command;
    }

    private static async Task<string> JsonAsync(ServiceClient client) =>
        Json.ToText(await client.AskAsync("/api/overview?sensors=1000000")) + "\n";

    private static async Task<string> ScreenAsync(ServiceClient client) =>
        StatusScreen.Render(await client.AskAsync("/api/overview"));
}
