using System.CommandLine;
using System.CommandLine.Help;
using EdgeMonitor.Configuration;
using EdgeMonitor.Core.Text;

namespace EdgeMonitor.Commands;

/// <summary>What all commands share: exit codes, and errors as one line on standard error.</summary>
internal static class CommandLine
{
    public const int Success = 0;
    public const int Failure = 1;
    public const int Unusable = 2;

    public static Option<string> ConfigOption() =>
        new("--config")
        {
            Description = "The configuration",
            HelpName = "FILE",
            DefaultValueFactory = _ => ConfigFile.DefaultPath,
        };

    public static async Task<int> RunAsync(RootCommand root, string[] args)
    {
        root.Options.OfType<HelpOption>().Single().Action = new HelpPage();
        if (args.Length == 0)
            args = ["--help"];
        var parsed = root.Parse(args, new() { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            foreach (var error in parsed.Errors)
                Tell(error.Message.ReplaceLineEndings(" ").Replace("\t", "", StringComparison.Ordinal));
            var command = parsed.CommandResult.Command;
            if (command == root)
                Tell("See 'edgemonitor --help'.");
            else
                Tell($"See 'edgemonitor {command.Name} --help'.");
            return Unusable;
        }

        try
        {
            // The service handles signals itself, and the other commands may simply be stopped.
            return await parsed.InvokeAsync(
                new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }
            );
        }
        catch (InputException error)
        {
            Tell($"error: {error.Message}");
            return Unusable;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Tell($"error: {error.Message}");
            return Failure;
        }
        catch (Exception error)
        {
            await Console.Error.WriteLineAsync($"error: a fault in EdgeMonitor itself: {error}");
            return Failure;
        }
    }

    /// <summary>Writes a line of progress, warning or error.</summary>
    public static void Tell(string message) => Console.Error.WriteLine(PlainText.OneLine(message));

    /// <summary>For a flag that may be repeated; null if it was not given.</summary>
    public static string[]? ValuesOrNull(this ParseResult parsed, Option<string[]> option)
    {
        if (parsed.GetValue(option) is [_, ..] values)
            return values;
        return null;
    }
}
