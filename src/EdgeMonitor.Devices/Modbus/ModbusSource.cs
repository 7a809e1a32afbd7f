using EdgeMonitor.Core.Settings;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Devices.Serial;
using EdgeMonitor.Devices.Sources;
using EdgeMonitor.Devices.Wire;

namespace EdgeMonitor.Devices.Modbus;

/// <summary>Probes and inputs on a serial bus, or behind a TCP address. It only ever reads.</summary>
internal sealed record ModbusSource(
    SerialOptions? Serial,
    TcpAddress? Address,
    IReadOnlyList<ModbusPoll> Polls,
    TimeSpan Timeout
) : IDecodedSource
{
    private const int MissesUntilDown = 2;

    public static SourceType RtuType { get; } =
        new("modbus-rtu", ReadRtu)
        {
            Transport = Transport.Serial,
            Simulation = ModbusEmulator.Rtu,
            AddProbeDefaults = AddOneProbe,
        };

    public static SourceType TcpType { get; } =
        new("modbus-tcp", ReadTcp)
        {
            Transport = Transport.Tcp,
            Simulation = ModbusEmulator.Tcp,
            AddProbeDefaults = AddOneProbe,
        };

    public string Place => Serial?.Port ?? $"{Address}";

    public IEnumerable<ConfiguredSensor> Sensors =>
        Polls.SelectMany(poll => poll.Probes.Select(probe => new ConfiguredSensor(probe.Sensor, poll.Interval)));

    private bool IsTcp => Serial is null;

    private string WhatToCheck
    {
        get
        {
            if (Serial is null)
                return "the addresses";
            return $"the addresses, the baud rate ({Serial.Baud}), the parity, and whether A and B are swapped";
        }
    }

    /// <summary>
    /// The silence of 3.5 characters that parts frames, and never less than a slow probe needs to turn the line round.
    /// </summary>
    private TimeSpan FrameGap
    {
        get
        {
            if (Serial is null)
                return TimeSpan.Zero;
            return TimeSpan.FromSeconds(Math.Max(3.5 * 11 / Serial.Baud, 0.002));
        }
    }

    public static ModbusSource ReadRtu(ConfigReader config) =>
        new(
            SerialOptions.Read(config, defaultBaud: 9600),
            null,
            ModbusPoll.ReadAll(config, 1, 247),
            ReadTimeout(config, 300)
        );

    public static ModbusSource ReadTcp(ConfigReader config) =>
        new(
            null,
            TcpAddress.Read(config, defaultPort: 502),
            ModbusPoll.ReadAll(config, 0, 255),
            ReadTimeout(config, 1000)
        );

    public IDecoder CreateDecoder(ISignalSink sink, TimeZoneInfo zone) => new ModbusDecoder(Polls, IsTcp, sink);

    public void Run(SourceContext context)
    {
        using var link = OpenLink(context);
        var decoder = new ModbusDecoder(Polls, IsTcp, context);
        var bus = new Conversation(link, decoder, context);
        var schedule = new BusSchedule(Polls, Timeout + FrameGap, context.Now);
        var hasAnyAnswered = false;
        for (ushort transaction = 1; ; transaction++)
        {
            var (poll, at) = schedule.Next(context.Now);
            var now = context.Now;
            bus.Await(() => false, Instant.Max(at, now + FrameGap) - now);
            var request = Polls[poll].Request;
            bus.Send(ModbusFrames.Wrap(IsTcp, transaction, request.ToBytes()));
            var wasAnswered =
                bus.Await(() => decoder.Outcome is not null, Timeout)
                && !ModbusDecoder.IsAbsence(decoder.Outcome!.Value);
            var missesBefore = schedule.Misses(request.Address);
            schedule.Asked(poll, wasAnswered, context.Now);
            hasAnyAnswered |= wasAnswered;
            var missesAllowed = hasAnyAnswered ? MissesUntilDown : 1;
            if (wasAnswered)
                context.Connected();
            else if (Polls.All(other => schedule.Misses(other.Request.Address) >= missesAllowed))
                throw new IOException($"no Modbus device answers on {Place}; check {WhatToCheck}");
            LogAnswer(context, request.Address, wasAnswered, missesBefore);
        }
    }

    private ILink OpenLink(SourceContext context)
    {
        if (Serial is not null)
            return new SerialLink(Serial, context);
        return new TcpLink(Address!, context);
    }

    private static void LogAnswer(SourceContext context, int address, bool wasAnswered, int missesBefore)
    {
        if (!wasAnswered && missesBefore + 1 == MissesUntilDown)
            context.Warn($"address {address} does not answer; the others are still read");
        else if (!wasAnswered)
            context.Remark($"address {address} did not answer");
        else if (missesBefore >= MissesUntilDown)
            context.Info($"address {address} answers again");
    }

    private static TimeSpan ReadTimeout(ConfigReader config, int defaultMilliseconds) =>
        config.Duration("timeout", TimeSpan.FromMilliseconds(10)) ?? TimeSpan.FromMilliseconds(defaultMilliseconds);

    private static void AddOneProbe(Dictionary<string, string> keys)
    {
        if (!keys.ContainsKey("inputs"))
            keys.TryAdd("probes", "[{ sensor: address-1, address: 1, model: xy-md02 }]");
    }
}
