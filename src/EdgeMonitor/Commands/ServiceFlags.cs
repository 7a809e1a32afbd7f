using System.CommandLine;
using EdgeMonitor.Configuration;

namespace EdgeMonitor.Commands;

/// <summary>The flags that say which service a command is about.</summary>
internal sealed class ServiceFlags
{
    private readonly Option<string?> _config = new("--config")
    {
        Description = $"The service's configuration [default: {ConfigFile.DefaultPath}, if it exists]",
        HelpName = "FILE",
    };
    private readonly Option<string?> _data = new("--data")
    {
        Description = "The service's data folder, instead of the configuration's",
        HelpName = "FOLDER",
    };

    public ServiceFlags(Command command)
    {
        command.Options.Add(_config);
        command.Options.Add(_data);
    }

    public string? GivenConfig(ParseResult parsed) => parsed.GetValue(_config);

    /// <summary>
    /// Errors in the file are passed over: a technician may lack the right to read its passwords, or be halfway through
    /// an edit.
    /// </summary>
    public GatewayOptions Load(ParseResult parsed, string? fallbackProfile = null)
    {
        var path = GivenConfig(parsed);
        if (path is null && File.Exists(ConfigFile.DefaultPath))
            path = ConfigFile.DefaultPath;
        var options = ConfigFile.Read(path, fallbackProfile).Options;
        if (parsed.GetValue(_data) is { Length: > 0 } data)
            return options with { DataFolder = Path.GetFullPath(data) };
        return options;
    }
}
