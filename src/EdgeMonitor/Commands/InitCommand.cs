using System.CommandLine;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Terminal;

namespace EdgeMonitor.Commands;

internal static class InitCommand
{
    public static Command Create()
    {
        Argument<string> site = new("SITE") { Description = "reefer, cold-room or conveyor" };
        site.AcceptOnlyFromAmong("reefer", "cold-room", "conveyor");
        Option<string> output = new("--out")
        {
            Description = "The file to write, which must not exist; - prints it",
            HelpName = "FILE",
            DefaultValueFactory = _ => "edgemonitor.yaml",
        };
        ExplainedCommand command = new(
            "init",
            "Write a commented configuration to start from",
            "init reefer",
            "init cold-room --out cold-room.yaml"
        )
        {
            site,
            output,
        };
        command.SetAction(parsed =>
        {
            var path = parsed.GetRequiredValue(output);
            if (Path.Exists(path))
                throw new InputException($"{path} exists already; choose another name with --out");
            if (path == "-")
            {
                using var standardOutput = Console.OpenStandardOutput();
                WriteTemplate(parsed.GetRequiredValue(site), standardOutput);
                return CommandLine.Success;
            }

            using (var file = File.Create(path))
                WriteTemplate(parsed.GetRequiredValue(site), file);
            Screen.Write(
                $"Wrote {path}. Edit the lines marked CHANGE, and then run 'edgemonitor doctor --config {path}'."
            );
            return CommandLine.Success;
        });
        return command;
    }

    private static void WriteTemplate(string site, Stream target)
    {
        var uplink = site == "reefer" ? "mobile-uplink" : "uplink";
        string[] parts = [site, "common", uplink];
        foreach (var part in parts)
        {
            using var template = typeof(InitCommand).Assembly.GetManifestResourceStream($"templates/{part}.yaml")!;
            template.CopyTo(target);
        }
    }
}
