using System.CommandLine;
using EdgeMonitor.Configuration;
using EdgeMonitor.Detection.ColdChain;
using EdgeMonitor.Replaying;

namespace EdgeMonitor.Commands;

internal static class ReplayCommand
{
    public static Command Create()
    {
        Argument<string[]> files = new("FILE") { Description = "CSV, JSON Lines or xlsx files of readings, photo-eye edges or item sightings; - is standard input", Arity = ArgumentArity.OneOrMore };
        Option<string?> config = new("--config") { Description = "The configuration whose rules apply", HelpName = "FILE" };
        Option<string?> profile = new("--profile") { Description = $"For sensors that no rule matches: {string.Join(", ", TemperatureOptions.ProfileNames)}", HelpName = "NAME" };
        Option<string> format = new("--format") { Description = "Log lines, or one CloudEvent a line", DefaultValueFactory = _ => "text" };
        Option<string?> scores = new("--scores") { Description = "Also write each reading's outlier score to this CSV file", HelpName = "FILE" };
        profile.AcceptOnlyFromAmong([.. TemperatureOptions.ProfileNames]);
        format.AcceptOnlyFromAmong("text", "jsonl");

        Command command = new("replay", "Run the engine over recorded files and print the events") { files, config, profile, format, scores };
        var fileFlags = new FileFlags(command, readsSignals: true);
        command.SetAction(parsed =>
        {
            if (ConfigFile.Load(parsed.GetValue(config), CommandLine.Tell, parsed.GetValue(profile)) is not { } options)
                return CommandLine.Unusable;
            using var output = new BufferedStream(Console.OpenStandardOutput());

            // Events that scroll by on the same terminal are progress enough.
            using var bar = new ProgressBar(Console.IsOutputRedirected ? Console.Error : TextWriter.Null, isTerminal: !Console.IsErrorRedirected, TimeProvider.System);
            var signals = fileFlags.Signals(parsed, options.Detection);
            options = options with { Detection = options.Detection with { Zone = signals.Reading.Zone ?? options.Detection.Zone } };
            new Replay(options, output, asJson: parsed.GetValue(format) == "jsonl", bar.Tell, done => bar.Show("replay", done)).Run(parsed.GetRequiredValue(files), signals, parsed.GetValue(scores));
            return CommandLine.Success;
        });
        return command;
    }
}
