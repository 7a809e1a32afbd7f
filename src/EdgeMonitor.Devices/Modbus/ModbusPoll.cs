using EdgeMonitor.Core.Settings;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Devices.Sources;
using EdgeMonitor.Devices.Wire;

namespace EdgeMonitor.Devices.Modbus;

/// <summary>A read of bits (functions 1 and 2) or of registers (3 and 4) from one device.</summary>
internal readonly record struct ModbusRequest(int Address, int Function, int First, int Count)
{
    public int ReplyDataBytes =>
        Function switch
        {
            // Coils and discrete inputs are packed eight to a byte.
            <= 2 => (Count + 7) / 8,
            _ => Count * 2,
        };

    public static ModbusRequest Parse(ReadOnlySpan<byte> bytes) => new(bytes[0], bytes[1], bytes.U16(2), bytes.U16(4));

    public byte[] ToBytes() => [(byte)Address, (byte)Function, .. Bytes.Of16(First), .. Bytes.Of16(Count)];
}

/// <summary>How a register holds a negative number.</summary>
internal enum SignRule
{
    TwosComplement,
    Unsigned,
    SignBit,

    /// <summary>10250 is -250.</summary>
    Above10000,
}

/// <summary>A probe's value, and its humidity in the next register if that has a name.</summary>
internal sealed record ModbusProbe(string Sensor, string? Humidity, ModbusRequest Request, double Scale, SignRule Sign)
{
    private const int ReadHoldingRegisters = 3;
    private const int ReadInputRegisters = 4;

    // The XY-MD02 has tenths of a degree Celsius in its first input register, and tenths of a percent in the next.
    private const int PresetRegister = 1;
    private const double PresetScale = 0.1;

    /// <summary>It is read just as its model's preset says, so that its units are known.</summary>
    public bool FollowsPreset { get; init; }

    public static ModbusProbe Read(ConfigReader config, int address)
    {
        config.Require("sensor");
        var sensor = SourceOptions.ReadName(config, "sensor");
        var humidity = SourceOptions.ReadName(config, "humidity");
        var isXyMd02 = config.Choice("model", "xy-md02") is not null;
        if (!config.Has("register") && !config.Has("model"))
            config.Error(null, "give a 'model', or the 'register' to read");
        var scale = config.Number("scale", -1e6, 1e6);
        if (scale == 0)
            config.Error("scale", "it cannot be 0");

        var usualFunction = isXyMd02 ? ReadInputRegisters : ReadHoldingRegisters;
        var function = config.Integer("function", ReadHoldingRegisters, ReadInputRegisters) ?? usualFunction;
        var register = config.Integer("register", 0, ushort.MaxValue) ?? PresetRegister;
        var request = new ModbusRequest(address, function, register, Count: humidity is null ? 1 : 2);
        return new(sensor ?? "", humidity, request, scale ?? PresetScale, ReadSign(config))
        {
            FollowsPreset =
                isXyMd02 && function == usualFunction && register == PresetRegister && scale is null or PresetScale,
        };
    }

    public void Decode(ReadOnlySpan<byte> registers, ISignalSink sink, Instant now)
    {
        var raw = registers.U16(0);
        var count = Sign switch
        {
            SignRule.TwosComplement => (short)raw,
            SignRule.SignBit when raw >= 0x8000 => 0x8000 - raw,
            SignRule.Above10000 when raw >= 10_000 => 10_000 - raw,
            _ => raw,
        };
        var measure = Measure.Unknown;
        var humidityMeasure = new Measure(Measurand.Humidity);
        if (FollowsPreset)
        {
            measure = Measure.Celsius;
            humidityMeasure = Measure.RelativeHumidity;
        }

        sink.Emit(Signal.Reading(now, Sensor, Scaled(count), measure));
        if (Humidity is not null)
            sink.Emit(Signal.Reading(now, Humidity, Scaled(registers.U16(2)), humidityMeasure));
    }

    private static SignRule ReadSign(ConfigReader config) =>
        config.Choice(
            "sign",
            ("twos-complement", SignRule.TwosComplement),
            ("unsigned", SignRule.Unsigned),
            ("sign-bit", SignRule.SignBit),
            ("above-10000", SignRule.Above10000)
        ) ?? SignRule.TwosComplement;

    // Rounded so that 305 tenths is 30.5 and not 30.500000000000004.
    private double Scaled(int count) => Math.Round(count * Scale, 9);
}

/// <summary>A request that is made again and again, with what its reply feeds.</summary>
internal sealed record ModbusPoll(
    ModbusRequest Request,
    TimeSpan Interval,
    IReadOnlyList<ModbusProbe> Probes,
    IReadOnlyList<NamedInput> Inputs
)
{
    /// <summary>A device's inputs are read together, in blocks of this many.</summary>
    private const int InputsPerRequest = 256;

    public static IReadOnlyList<ModbusPoll> ReadAll(ConfigReader config, int minAddress, int maxAddress)
    {
        HashSet<string> names = [];
        var probes = config.List("probes", entry =>
            Named(entry, ModbusProbe.Read(entry, Address(entry)), probe => [probe.Sensor, probe.Humidity])
        );
        var inputs = config.List("inputs", entry =>
            (
                Address: Address(entry),
                Function: entry.Integer("function", 1, 2) ?? 2,
                Input: Named(entry, NamedInput.Read(entry, firstNumber: 0), input => [input.Name])
            )
        );
        if (probes.Count + inputs.Count == 0)
        {
            config.Error(
                "probes",
                "list at least one probe or input, as in { sensor: wall-1, address: 1, model: xy-md02 }"
            );
        }
        var interval = config.Duration("interval", TimeSpan.FromMilliseconds(100)) ?? TimeSpan.FromSeconds(10);
        var inputInterval = config.Duration("input_interval", TimeSpan.FromMilliseconds(10))
            ?? TimeSpan.FromMilliseconds(100);
        return
        [
            .. probes
                .GroupBy(probe => probe.Request)
                .Select(group => new ModbusPoll(group.Key, interval, [.. group], [])),
            .. from entry in inputs
            group entry.Input by (entry.Address, entry.Function, entry.Input.Number / InputsPerRequest) into block
            let first = block.Min(input => input.Number)
            let last = block.Max(input => input.Number)
            select new ModbusPoll(
                new(block.Key.Address, block.Key.Function, first, Count: last - first + 1),
                inputInterval,
                [],
                [.. block]
            ),
        ];

        int Address(ConfigReader entry) => entry.Integer("address", minAddress, maxAddress) ?? 1;

        T Named<T>(ConfigReader entry, T point, Func<T, string?[]> namesOf)
        {
            foreach (var name in namesOf(point).Where(name => name is { Length: > 0 } && !names.Add(name)))
                entry.Error(null, $"'{name}' is listed twice");
            return point;
        }
    }
}
