using System.CommandLine;
using EdgeMonitor.Configuration;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Detection;
using EdgeMonitor.Detection.Groups;
using EdgeMonitor.Import;
using EdgeMonitor.Import.Layout;

namespace EdgeMonitor.Commands;

/// <summary>The flags that choose a group: one of a configuration's, or else the columns of a file.</summary>
internal sealed class GroupFlags
{
    private const int SignalsLookedAt = 10_000;

    private readonly Option<string?> _config = new("--config")
    {
        Description = "Take the group and its settings from here",
        HelpName = "FILE",
    };
    private readonly Option<string?> _group = new("--group")
    {
        Description = "Which group, if there are several",
        HelpName = "NAME",
    };
    private readonly Option<string[]> _ignored = new("--ignore")
    {
        Description = "A column that is no signal; may be repeated",
        HelpName = "NAME",
    };
    private readonly FileFlags _files;

    public GroupFlags(Command command)
    {
        foreach (var option in (Option[])[_config, _group, _ignored])
            command.Options.Add(option);
        _files = new(command, readsSignals: true);
    }

    public string? ConfigPath(ParseResult parsed) => parsed.GetValue(_config);

    /// <summary>Null if the configuration has errors, which have then been told.</summary>
    /// <param name="label">A column that is never a signal.</param>
    public (DetectionOptions Detection, GroupOptions Group, SignalOptions Signals)? Read(
        ParseResult parsed,
        string firstFile,
        string? label = null
    )
    {
        var config = parsed.GetValue(_config);
        var fallbackProfile = config is null ? "generic" : null;
        if (ConfigFile.Load(config, CommandLine.Tell, fallbackProfile)?.Detection is not { } detection)
            return null;

        GroupOptions group;
        if (config is null)
        {
            string[] ignored = [.. parsed.GetValue(_ignored) ?? [], label ?? ""];
            var columns = SignalsIn(firstFile, _files.Signals(parsed, detection), ignored);
            group = new("group", columns) { Method = Method.Lstm };
        }
        else
        {
            group = Choose(detection.Groups, parsed.GetValue(_group), config);
        }

        detection = detection.With([group], []);
        var signals = _files.Signals(parsed, detection);
        detection = detection with { Zone = signals.Reading.Zone ?? detection.Zone };
        group = group with { Model = null, Relearn = null };
        return (detection, group, signals);
    }

    private static GroupOptions Choose(IReadOnlyList<GroupOptions> groups, string? name, string config)
    {
        if (groups.Count == 0)
            throw new InputException($"{config}: there are no groups");
        var matching = groups.Where(group => name is null || group.Name == name).ToList();
        if (matching is [var only])
            return only;
        throw new InputException($"--group: name one of {string.Join(", ", groups.Select(group => group.Name))}");
    }

    private static List<string> SignalsIn(string path, SignalOptions options, string[] ignored)
    {
        if (path == "-")
        {
            throw new InputException(
                "standard input can be read only once, so name its signals in a group, with --config"
            );
        }
        using var file = new SignalFile(path, options, _ => { });
        List<string> names = [];
        for (var read = 0; read < SignalsLookedAt && file.TryRead(out var signal); read++)
        {
            if (
                signal.Kind == SignalKind.Reading
                && !names.Contains(signal.Subject)
                && !ignored.Contains(signal.Subject, StringComparer.OrdinalIgnoreCase)
            )
            {
                names.Add(signal.Subject);
            }
        }

        CommandLine.Tell($"The group's signals: {string.Join(", ", names.Take(GroupOptions.MaxSensors))}");
        if (names.Count is > 0 and <= GroupOptions.MaxSensors)
            return names;
        throw new InputException(
            $"{path}: a group has 1 to {GroupOptions.MaxSensors} signals, and this has {names.Count}; "
                + "choose them with --column"
        );
    }
}
