using EdgeMonitor.Devices.Sources;
using EdgeMonitor.Devices.Tags;
using EdgeMonitor.Devices.Wire;
using static EdgeMonitor.Devices.Llrp.LlrpWire;

namespace EdgeMonitor.Devices.Llrp;

/// <summary>The bodies of the requests that set a reader up.</summary>
internal static class LlrpSpecs
{
    private const byte Gen2 = 1;
    private const byte Disabled = 0;
    private const byte KeepOtherSettings = 0;
    private const int EveryAntenna = 0;

    public static byte[] OurSpec => Bytes.Of32(1);

    public static byte[] EverySpec => Bytes.Of32(0);

    public static byte[] RegulatoryCapabilities => [3];

    public static byte[] GpiStates
    {
        get
        {
            const byte InputStates = 9;
            var everyPort = Bytes.Of16(0);
            return [.. Bytes.Of16(EveryAntenna), InputStates, .. everyPort, .. everyPort];
        }
    }

    /// <summary>A stop trigger of type 0, with the duration that it does not use.</summary>
    private static byte[] NeverStop => [0, .. Bytes.Of32(0)];

    /// <summary>The words to read from every tag. A read's ID is its place in this list, from 1.</summary>
    public static TagWords[] Reads(SensorChip chip) =>
        chip switch
        {
            SensorChip.MagnusS3 => [Magnus.Codes, Magnus.Calibration],
            SensorChip.Em4325 => [Em4325.SensorData],
            _ => [],
        };

    public static byte[] Keepalives(TimeSpan period)
    {
        const byte Periodic = 1;
        var milliseconds = Bytes.Of32((long)period.TotalMilliseconds);
        return [KeepOtherSettings, .. Tlv(Parameter.KeepaliveSpec, [Periodic, .. milliseconds])];
    }

    public static byte[] GpiEvents(IEnumerable<NamedInput> inputs)
    {
        const int InputEvent = 1;
        var eventsOn = Tlv(Parameter.EventState, [.. Bytes.Of16(InputEvent), FlagSet]);
        var ports = inputs.Select(input => input.Number).Distinct();
        var portsOn = ports.SelectMany(port => Tlv(Parameter.GpiState, [.. Bytes.Of16(port), FlagSet, 0]));
        return [KeepOtherSettings, .. Tlv(Parameter.EventSpec, eventsOn), .. portsOn];
    }

    /// <summary>
    /// Searches without end on some antennas, or with none given on all, and reports every read at once.
    /// </summary>
    public static byte[] ROSpec(IReadOnlyList<int> antennas, SensorChip chip)
    {
        const byte HighestPriority = 0;
        var startWhenAsked = Tlv(Parameter.ROStartTrigger, 0);
        var stopNever = Tlv(Parameter.ROStopTrigger, NeverStop);
        var boundary = Tlv(Parameter.ROBoundary, [.. startWhenAsked, .. stopNever]);
        return Tlv(
            Parameter.ROSpec,
            [.. OurSpec, HighestPriority, Disabled, .. boundary, .. Search(antennas, chip), .. ReportEveryRead()]
        );
    }

    /// <summary>A reader runs only the first AccessSpec that matches a tag, so one holds all the reads.</summary>
    public static byte[] AccessSpec(TagWords[] reads)
    {
        // In the EPC bank, matching a pattern of no bits.
        var anyTag = Tlv(Parameter.TagSpec, Tlv(Parameter.TargetTag, 0x60, 0, 0, 0, 0, 0, 0));
        var stopNever = Tlv(Parameter.AccessStopTrigger, 0, 0, 0);
        var command = Tlv(Parameter.AccessCommand, [.. anyTag, .. reads.SelectMany(ReadOperation)]);
        var reportWithTag = Tlv(Parameter.AccessReportSpec, 0);
        byte[] scope = [.. Bytes.Of16(EveryAntenna), Gen2, Disabled, .. EverySpec];
        return Tlv(Parameter.AccessSpec, [.. OurSpec, .. scope, .. stopNever, .. command, .. reportWithTag]);
    }

    private static byte[] Search(IReadOnlyList<int> antennas, SensorChip chip)
    {
        if (antennas.Count == 0)
            antennas = [EveryAntenna];
        byte[] antennaList = [.. Bytes.Of16(antennas.Count), .. antennas.SelectMany(Bytes.Of16)];
        var stopNever = Tlv(Parameter.AIStopTrigger, NeverStop);
        return Tlv(Parameter.AISpec, [.. antennaList, .. stopNever, .. Inventory(chip)]);
    }

    private static byte[] Inventory(SensorChip chip)
    {
        var id = Bytes.Of16(1);
        if (chip == SensorChip.MagnusS3)
            return Tlv(Parameter.InventorySpec, [.. id, Gen2, .. MagnusSelects()]);
        return Tlv(Parameter.InventorySpec, [.. id, Gen2]);
    }

    private static byte[] ReportEveryRead()
    {
        const byte AfterCountOfTags = 2;

        // Antenna, RSSI, first seen, last seen and count.
        const int Contents = 0x1780;
        var contents = Tlv(Parameter.ContentSelector, Bytes.Of16(Contents));
        return Tlv(Parameter.ROReportSpec, [AfterCountOfTags, .. Bytes.Of16(1), .. contents]);
    }

    private static byte[] ReadOperation(TagWords words, int index)
    {
        var id = Bytes.Of16(index + 1);
        var noPassword = Bytes.Of32(0);
        byte[] address = [BankField(words.Bank), .. Bytes.Of16(words.First), .. Bytes.Of16(words.Count)];
        return Tlv(Parameter.Read, [.. id, .. noPassword, .. address]);
    }

    /// <summary>
    /// LLRP has no field for the wait after the temperature's Select, so it goes first and the other's air time follows
    /// it.
    /// </summary>
    private static byte[] MagnusSelects()
    {
        const byte SelectOrUnselect = 0;
        const byte SelectOrLeave = 1;
        const byte StateUnaware = 0;
        var temperature = Select(Magnus.TemperatureSelectBit, [], SelectOrLeave);
        var rssi = Select(Magnus.RssiSelectBit, [Magnus.AnyRssi], SelectOrUnselect);
        var command = Tlv(Parameter.InventoryCommand, [StateUnaware, .. temperature, .. rssi]);
        return Tlv(Parameter.AntennaConfiguration, [.. Bytes.Of16(EveryAntenna), .. command]);
    }

    private static byte[] Select(int bit, byte[] mask, byte action)
    {
        const byte ReaderDecidesTruncation = 0;
        var maskBits = Bytes.Of16(mask.Length * 8);
        var target = Tlv(Parameter.InventoryMask, [BankField(Bank.User), .. Bytes.Of16(bit), .. maskBits, .. mask]);
        return Tlv(Parameter.Filter, [ReaderDecidesTruncation, .. target, .. Tlv(Parameter.FilterAction, action)]);
    }

    private static byte BankField(Bank bank) => (byte)((int)bank << 6);
}
