using System.CommandLine;
using System.CommandLine.Invocation;
using EdgeMonitor.Terminal;

namespace EdgeMonitor.Commands;

/// <summary>A command whose help ends with examples, each given without the program's name.</summary>
internal sealed class ExplainedCommand(string name, string description, params string[] examples)
    : Command(name, description)
{
    public IReadOnlyList<string> Examples => examples;
}

/// <summary>Help that fits 80 columns, in a pipe too.</summary>
internal sealed class HelpPage : SynchronousCommandLineAction
{
    private const int LabelWidth = 24;

    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        var command = parseResult.CommandResult.Command;
        Screen.Write(command.Description ?? "");
        Screen.Write($"\nUsage: edgemonitor {Usage(command)} [OPTIONS]", hanging: 7);
        Section("Commands", command.Subcommands.Select(child => (child.Name, child.Description)), width: 10);
        Section("Arguments", command.Arguments.Select(argument => (Label(argument), argument.Description)), LabelWidth);
        Section(
            "Options",
            command.Options.Select(option => (Label(option), (string?)(option.Description + Default(option)))),
            LabelWidth
        );
        Console.WriteLine("\nExamples:");
        foreach (var example in (command as ExplainedCommand)?.Examples ?? ["demo", "replay --help"])
            Console.WriteLine($"  edgemonitor {example}");
        return CommandLine.Success;
    }

    private static string Usage(Command command)
    {
        var name = command is RootCommand ? "COMMAND" : command.Name;
        var required = command.Options.Where(option => option.Required);
        string[] parts = [name, .. command.Arguments.Select(Usage), .. required.Select(Label)];
        return string.Join(' ', parts);
    }

    private static string Usage(Argument argument)
    {
        if (argument.Arity.MinimumNumberOfValues == 0)
            return $"[{Label(argument)}]";
        return Label(argument);
    }

    private static string Label(Argument argument)
    {
        if (argument.Arity.MaximumNumberOfValues > 1)
            return $"{argument.Name}...";
        return argument.Name;
    }

    private static string Label(Option option)
    {
        if (option.Arity.MinimumNumberOfValues == 0 && !option.ValueType.IsArray)
            return option.Name;
        return $"{option.Name} {option.HelpName ?? option.Name.Split('-')[^1].ToUpperInvariant()}";
    }

    private static string Default(Option option)
    {
        if (option.HasDefaultValue && option.GetDefaultValue() is { } value and not (bool or Array))
            return $" [default: {value}]";
        return "";
    }

    private static void Section(string title, IEnumerable<(string Label, string? Text)> entries, int width)
    {
        if (entries.Any())
            Console.WriteLine($"\n{title}:");
        foreach (var (label, text) in entries)
            Screen.Write($"  {label.PadRight(width - 1)} {text}", hanging: width + 2);
    }
}
