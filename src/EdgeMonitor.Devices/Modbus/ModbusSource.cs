using EdgeMonitor.Core.Settings;
using EdgeMonitor.Devices.Sources;
using EdgeMonitor.Devices.Wire;

namespace EdgeMonitor.Devices.Modbus;

/// <summary>Probes and inputs on a serial bus, or behind a TCP address. It only ever reads.</summary>
internal sealed class ModbusSource(ModbusLine line, IReadOnlyList<ModbusPoll> polls) : IDecodedSource
{
    private readonly ModbusMaster _master = new(line, polls);

    public static SourceType RtuType { get; } =
        new("modbus-rtu", ReadRtu)
        {
            Transport = Transport.Serial,
            Simulation = ModbusEmulator.Rtu,
            AddProbeDefaults = AddOneProbe,
            CreateAdvisor = (_, isFree) => new ModbusAdvisor(isFree),
        };

    public static SourceType TcpType { get; } =
        new("modbus-tcp", ReadTcp)
        {
            Transport = Transport.Tcp,
            Simulation = ModbusEmulator.Tcp,
            AddProbeDefaults = AddOneProbe,
            CreateAdvisor = (_, isFree) => new ModbusAdvisor(isFree),
        };

    public ModbusLine Line => line;

    public IReadOnlyList<ModbusPoll> Polls => polls;

    public string Place => line.Place;

    public IEnumerable<ConfiguredSensor> Sensors =>
        polls.SelectMany(poll =>
            poll.Probes.Select(probe => new ConfiguredSensor(probe.Sensor, poll.Interval) { Measure = probe.Measure })
        );

    public IEnumerable<string> AllNames => polls.SelectMany(poll => poll.Names);

    public static ModbusSource ReadRtu(ConfigReader config) =>
        new(ModbusLine.ReadSerial(config), ModbusPoll.ReadAll(config, 1, 247));

    public static ModbusSource ReadTcp(ConfigReader config) =>
        new(ModbusLine.ReadTcp(config), ModbusPoll.ReadAll(config, 0, 255));

    public IDecoder CreateDecoder(ISignalSink sink, TimeZoneInfo zone) =>
        new ModbusDecoder(polls, line.HasTcpHeader, new(), sink);

    public void Run(SourceContext context)
    {
        using var link = line.Open(context);
        _master.Run(link, context);
    }

    private static void AddOneProbe(Dictionary<string, string> keys)
    {
        if (!keys.ContainsKey("inputs"))
            keys.TryAdd("probes", "[{ sensor: address-1, address: 1, model: xy-md02 }]");
    }
}
