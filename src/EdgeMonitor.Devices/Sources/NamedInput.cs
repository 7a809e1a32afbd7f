using EdgeMonitor.Core.Settings;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Time;

namespace EdgeMonitor.Devices.Sources;

/// <summary>A photo-eye or a contact on a device's numbered input.</summary>
internal sealed record NamedInput(string Name, int Number, bool IsOnWhenHigh)
{
    public static NamedInput Read(ConfigReader config, int firstNumber)
    {
        var (name, levelKey) = ReadName(config);
        config.Require("input");
        var number = config.Integer("input", firstNumber, ushort.MaxValue) ?? firstNumber;
        return new(name, number, config.Choice(levelKey, "high", "low") != "low");
    }

    /// <summary>The name of an eye or a contact, and the key that gives its active level.</summary>
    public static (string Name, string LevelKey) ReadName(ConfigReader config)
    {
        var eye = SourceOptions.ReadName(config, "eye");
        var contact = SourceOptions.ReadName(config, "contact");
        if (config.Has("eye") == config.Has("contact"))
            config.Error(null, "give either 'eye' or 'contact', with its name");
        if (contact is null)
            return (eye ?? "", "blocked");
        return (eye ?? contact, "on");
    }

    public Signal Edge(bool isHigh, Instant at) => Signal.Edge(at, Name, isHigh == IsOnWhenHigh);
}
