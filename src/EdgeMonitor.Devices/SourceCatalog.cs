using EdgeMonitor.Core.Settings;
using EdgeMonitor.Devices.Chips;
using EdgeMonitor.Devices.Gpio;
using EdgeMonitor.Devices.Gps;
using EdgeMonitor.Devices.Lines;
using EdgeMonitor.Devices.Llrp;
using EdgeMonitor.Devices.M100;
using EdgeMonitor.Devices.Modbus;
using EdgeMonitor.Devices.Mqtt;
using EdgeMonitor.Devices.OneWire;
using EdgeMonitor.Devices.Sources;
using EdgeMonitor.Devices.ThingMagic;

namespace EdgeMonitor.Devices;

/// <summary>Every type of source, and the reading of the <c>sources</c> key, which may name any of them.</summary>
internal static class SourceCatalog
{
    /// <summary>Each source has a thread.</summary>
    private const int MaxSources = 64;

    public static IReadOnlyList<SourceType> Types { get; } =
    [
        LinesSource.Type,
        GpioSource.Type,
        ThingMagicSource.Type,
        M100Source.Type,
        LlrpSource.Type,
        ModbusSource.RtuType,
        ModbusSource.TcpType,
        OneWireSource.Type,
        I2cSource.Sht3x,
        I2cSource.Sht4x,
        I2cSource.Bme280,
        I2cSource.Mcp9808,
        Max31856Source.Type,
        Max31865Source.Type,
        MqttSource.Type,
        GpsSource.Type,
    ];

    public static string[] Names => [.. Types.Select(type => type.Name)];

    public static SourceType? Find(string? name) => Types.FirstOrDefault(type => type.Name == name);

    /// <summary>The type that some bytes from a serial port look most like; null if they look like none.</summary>
    public static SourceType? Recognize(byte[] bytes) =>
        Types.Where(type => type.Recognize(bytes) != Resemblance.None).MaxBy(type => type.Recognize(bytes));

    public static IReadOnlyList<SourceOptions> ReadAll(ConfigReader root)
    {
        HashSet<string> names = [];
        Dictionary<string, string> portUsers = [];
        var sources = root.List("sources", entry => Read(entry, names, portUsers)).OfType<SourceOptions>().ToList();
        if (sources.Count > MaxSources)
            root.Error("sources", $"{sources.Count} sources, where a gateway takes {MaxSources}");
        return sources;
    }

    private static SourceOptions? Read(ConfigReader entry, HashSet<string> names, Dictionary<string, string> portUsers)
    {
        var name = SourceOptions.ReadName(entry, "name");
        if (name is not null && !names.Add(name))
            entry.Error("name", $"another source is already called '{name}'");
        entry.Require("type");
        if (Find(entry.Choice("type", Names)) is not { } type)
        {
            entry.SkipRest();
            return null;
        }

        name ??= ClaimNumberedName(type, names);
        var source = type.Read(entry);
        if (entry.Keys.Contains("port") && source.Place.StartsWith('/') && !portUsers.TryAdd(source.Place, name))
            entry.Error("port", $"source '{portUsers[source.Place]}' already uses {source.Place}");
        return new(name, type, source, entry.Fingerprint()) { Line = entry.Line };
    }

    private static string ClaimNumberedName(SourceType type, HashSet<string> names)
    {
        var number = 1;
        while (!names.Add($"{type.Name}-{number}"))
            number++;
        return $"{type.Name}-{number}";
    }
}
