using System.CommandLine;
using EdgeMonitor.Configuration;
using EdgeMonitor.Terminal;

namespace EdgeMonitor.Commands;

internal static class DoctorCommand
{
    public static Command Create()
    {
        var config = CommandLine.ConfigOption();
        ExplainedCommand command = new("doctor", "Check ports, permissions, clock, disk, broker and certificates", "doctor --config cold-room.yaml") { config };
        command.SetAction(async (parsed, _) =>
        {
            if (ConfigFile.Load(parsed.GetValue(config), CommandLine.Tell) is not { } options)
                return CommandLine.Unusable;
            var faults = 0;
            await foreach (var finding in new Doctor(options).ExamineAsync())
            {
                faults += finding.Tone == Tone.Bad ? 1 : 0;
                Screen.Write($"{finding.Tone switch { Tone.Good => "ok", Tone.Caution => "WARN", Tone.Bad => "FAULT", _ => "-" },-6}{finding.Topic}: {finding.Text}", hanging: 6, finding.Tone);
                if (finding.Fix is not null)
                    Screen.Write($"      fix: {finding.Fix}", hanging: 11);
            }

            return faults == 0 ? CommandLine.Success : CommandLine.Failure;
        });
        return command;
    }
}
