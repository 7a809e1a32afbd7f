using System.CommandLine;
using EdgeMonitor.Configuration;
using EdgeMonitor.Core.Settings;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Devices;
using EdgeMonitor.Devices.Serial;
using EdgeMonitor.Devices.Sources;
using EdgeMonitor.Devices.Wire;
using EdgeMonitor.Probing;
using EdgeMonitor.Terminal;

namespace EdgeMonitor.Commands;

internal sealed class ProbeCommand
{
    private readonly Argument<string?> _target = new("SOURCE")
    {
        Description = "A configured source's name, a port, or HOST[:PORT]. Without one, sources and ports are listed",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string> _config = CommandLine.ConfigOption();
    private readonly Option<string?> _type = new("--type")
    {
        Description =
            $"What is at the port or address: {string.Join(", ", SourceCatalog.Names)}. "
            + $"A port is taken for {AssumedTypeAt("/dev/ttyUSB0")}",
    };

    private readonly Option<int?> _baud = new("--baud") { Description = "The port's speed", HelpName = "RATE" };
    private readonly Option<string[]> _set = new("--set")
    {
        Description = "Any other key of that type of source; may be repeated",
        HelpName = "KEY=VALUE",
    };
    private readonly Option<bool> _raw = new("--raw") { Description = "Show the bytes too" };
    private readonly Option<string?> _record = new("--record")
    {
        Description = "Write the bytes of both directions to a file",
        HelpName = "FILE",
    };
    private readonly Option<string?> _play = new("--play")
    {
        Description = "Decode a recording, or a file of bare bytes, instead of a device",
        HelpName = "FILE",
    };
    private readonly Option<TimeSpan?> _for = Flags.Parsed(
        "--for",
        "TIME",
        "Stop after this long, and not only at Ctrl-C",
        "a duration such as 10s, up to 30d",
        ParseRunTime
    );

    public static Command Create()
    {
        ProbeCommand probe = new();
        probe._type.AcceptOnlyFromAmong(SourceCatalog.Names);
        ExplainedCommand command = new(
            "probe",
            "Show what one device is sending, decoded live",
            "probe wall --config cold-room.yaml --record wall.txt",
            "probe wall --config cold-room.yaml --play wall.txt",
            "probe /dev/ttyUSB0 --baud 9600",
            "probe /dev/ttyUSB0 --type m100 --set region=eu",
            "probe reader.example --type llrp --for 30s"
        )
        {
            probe._target,
            probe._config,
            probe._type,
            probe._baud,
            probe._set,
            probe._for,
            probe._raw,
            probe._record,
            probe._play,
        };
        command.SetAction(probe.Run);
        return command;
    }

    private static TimeSpan? ParseRunTime(string text)
    {
        if (Quantities.Duration(text) is { TotalDays: > 0 and <= 30 } span)
            return span;
        return null;
    }

    private static void ListPorts()
    {
        string[] patterns = ["ttyUSB*", "ttyACM*", "ttyAMA*", "serial?"];
        var stable = PortNames.Stable();
        var nodes = patterns.SelectMany(pattern => Directory.GetFiles("/dev", pattern));
        string[] ports = [.. stable, .. nodes.Except(stable.Select(PortNames.Node))];
        if (ports.Length == 0)
        {
            Screen.Write("No serial ports are plugged in.");
            return;
        }

        Screen.Write("Serial ports:");
        foreach (var port in ports)
            Console.WriteLine($"  {port}");
    }

    private static GatewayOptions Load(string path) =>
        ConfigFile.Load(path, CommandLine.Tell) ?? throw new InputException($"{path} has errors");

    private static string AssumedTypeAt(string? place)
    {
        if (place is null)
            throw new InputException("say with --type what sent these bytes");
        return SourceCatalog.Types.First(type => type.IsAssumedAt(place)).Name;
    }

    // The parser has checked --type, so only a recording's heading can name an unknown one.
    private static SourceType TypeCalled(string name) =>
        SourceCatalog.Find(name)
        ?? throw new InputException($"this is a recording of {PlainText.Excerpt(name)}, which is no type of source");

    private int Run(ParseResult parsed)
    {
        var playback = parsed.GetValue(_play) is { } file ? new Playback(file) : null;
        var target = parsed.GetValue(_target);
        var type = parsed.GetValue(_type);
        var record = parsed.GetValue(_record);
        if (playback is not null && record is not null)
            throw new InputException("give either --record or --play");
        if (target is null && playback is null && SourceCatalog.Find(type) is not { HasDefaultPlace: true })
        {
            if (type is not null)
                throw new InputException($"name the port or the address of the {type} device");
            ListSources(parsed);
            ListPorts();
            Screen.Write("Name a source or a port to probe it; see 'edgemonitor probe --help'.");
            return CommandLine.Success;
        }

        var (source, zone) = Choose(parsed, target, type, playback);
        if (source.Source is not IDecodedSource && (playback is not null || record is not null))
            throw new InputException($"a {source.Type} source has no bytes to record or play");
        if (playback is not null)
        {
            if (playback.Type is { } recorded && recorded != source.Type)
                throw new InputException($"this is a recording of {recorded}, not of {source.Type}");
            playback.Play((IDecodedSource)source.Source, zone, parsed.GetValue(_raw));
            return CommandLine.Success;
        }

        using var recording = record is null ? null : new StreamWriter(record) { AutoFlush = true };
        using var interruption = new Interruption(parsed.GetValue(_for));
        ProbeView.Tell($"Probing {source.Source.Place} as {source.Type}. Ctrl-C stops.");
        if (new LiveProbe(source, zone, recording, parsed.GetValue(_raw)).Run(interruption.Token))
            return CommandLine.Success;
        return CommandLine.Failure;
    }

    private (SourceOptions, TimeZoneInfo) Choose(ParseResult parsed, string? target, string? type, Playback? playback)
    {
        List<string> settings = [.. parsed.GetValue(_set) ?? []];
        if (parsed.GetValue(_baud) is { } baud)
            settings.Add($"baud={baud}");
        if (target is null || type is not null || target.Contains('/'))
        {
            var sourceType = TypeCalled(type ?? playback?.Type ?? AssumedTypeAt(target));
            var place = playback is null ? target : null;
            return (ProbeTarget.Describe(sourceType, place, settings, CommandLine.Tell), TimeZoneInfo.Utc);
        }

        if (settings.Count > 0)
        {
            throw new InputException(
                "--baud and --set go with a port or an address; a configured source takes its settings from the file"
            );
        }
        var options = Load(parsed.GetRequiredValue(_config));
        var names = string.Join(", ", options.Sources.Select(source => source.Name).DefaultIfEmpty("none"));
        var chosen = options.Sources.FirstOrDefault(source => source.Name == target)
            ?? throw new InputException(
                $"no source is called '{target}'; the configuration has {names}. For a host, add --type"
            );
        return (chosen, options.Detection.Zone);
    }

    private void ListSources(ParseResult parsed)
    {
        var config = parsed.GetRequiredValue(_config);
        var hasConfig = File.Exists(config) || parsed.GetResult(_config) is { Implicit: false };
        if (!hasConfig || Load(config).Sources is not [_, ..] sources)
        {
            Screen.Write("No sources are configured.");
            return;
        }

        Screen.Write("Sources:");
        foreach (var source in sources)
            Screen.Write($"  {source.Name}: {source.Type} at {source.Source.Place}", hanging: 4);
    }
}
