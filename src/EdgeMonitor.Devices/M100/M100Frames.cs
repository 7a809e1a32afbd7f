using EdgeMonitor.Devices.Tags;
using EdgeMonitor.Devices.Wire;

namespace EdgeMonitor.Devices.M100;

/// <summary>The first byte of a frame, which also fixes the last.</summary>
internal enum Framing : byte
{
    M100 = 0xBB,
    R200 = 0xAA,
}

/// <summary>Frames of the form head, type, command, length, parameters, sum, tail.</summary>
internal readonly record struct M100Frames(Framing Framing)
{
    public const int MaxFrameBytes = 256;
    public const int ReadRequestBytes = 9;

    // Types of frame.
    public const byte Request = 0;
    public const byte Response = 1;
    public const byte Notification = 2;

    // Commands.
    public const byte GetVersion = 0x03;
    public const byte SetRegion = 0x07;
    public const byte SetSelect = 0x0C;
    public const byte SingleInventory = 0x22;
    public const byte MultiInventory = 0x27;
    public const byte StopInventory = 0x28;
    public const byte ReadMemory = 0x39;
    public const byte SetPower = 0xB6;
    public const byte Error = 0xFF;

    // Errors.
    public const byte ReadFailed = 0x09;
    public const byte NoTag = 0x15;
    public const byte BadCommand = 0x17;
    public const byte NoFreeChannel = 0x20;
    public const byte NoSuchMemory = 0xA3;

    private const int Overhead = 7;

    public byte[] Version => Frame(Request, GetVersion, 0);

    public byte[] Stop => Frame(Request, StopInventory);

    /// <summary>Target SL, action 5, on the user bank, with an empty mask.</summary>
    public byte[] SelectMagnusTemperature =>
        Frame(Request, SetSelect, [0x97, .. Bytes.Of32(Magnus.TemperatureSelectBit), 0, 0]);

    /// <summary>Nothing is escaped, so heads and tails occur inside frames; only the length and the sum tell.</summary>
    public static int Measure(ReadOnlySpan<byte> bytes)
    {
        if (bytes[0] is not ((byte)Framing.M100 or (byte)Framing.R200) || bytes is [_, > Notification, ..])
            return FrameCutter.NoFrame;
        if (bytes.Length < Overhead)
            return FrameCutter.NeedMore;
        var length = bytes.U16(3) + Overhead;
        if (length > MaxFrameBytes)
            return FrameCutter.NoFrame;
        if (length > bytes.Length)
            return FrameCutter.NeedMore;
        var hasTail = bytes[length - 1] == Tail((Framing)bytes[0]);
        if (!hasTail || bytes[length - 2] != Sum(bytes[1..(length - 2)]))
            return FrameCutter.NoFrame;
        return length;
    }

    public static ReadOnlySpan<byte> Parameters(ReadOnlySpan<byte> frame) => frame[5..^2];

    /// <summary>What a read request asks for.</summary>
    public static TagWords WordsAsked(ReadOnlySpan<byte> parameters) =>
        new((Bank)parameters[4], parameters.U16(5), parameters.U16(7));

    public byte[] Frame(byte type, byte command, params ReadOnlySpan<byte> parameters)
    {
        byte[] body = [type, command, .. Bytes.Of16(parameters.Length), .. parameters];
        return [(byte)Framing, .. body, Sum(body), Tail(Framing)];
    }

    public byte[] Region(byte code) => Frame(Request, SetRegion, code);

    public byte[] Power(double dbm) => Frame(Request, SetPower, Bytes.Of16((int)Math.Round(dbm * 100)));

    public byte[] Inventory(int rounds) => Frame(Request, MultiInventory, [SingleInventory, .. Bytes.Of16(rounds)]);

    /// <summary>The mask's length in bits is one byte, so a longer EPC is selected by its start.</summary>
    public byte[] Select(ReadOnlySpan<byte> epc)
    {
        const int LongestMaskBytes = byte.MaxValue / 8;
        const int FirstEpcBit = 0x20;
        const byte NoTruncation = 0;
        var mask = epc[..Math.Min(epc.Length, LongestMaskBytes)];
        var maskBits = (byte)(mask.Length * 8);
        return Frame(Request, SetSelect, [(byte)Bank.Epc, .. Bytes.Of32(FirstEpcBit), maskBits, NoTruncation, .. mask]);
    }

    public byte[] Read(TagWords where, uint password = 0) =>
        Frame(
            Request,
            ReadMemory,
            [.. Bytes.Of32(password), (byte)where.Bank, .. Bytes.Of16(where.First), .. Bytes.Of16(where.Count)]
        );

    private static byte Tail(Framing framing) =>
        framing switch
        {
            Framing.M100 => 0x7E,
            _ => 0xDD,
        };

    private static byte Sum(ReadOnlySpan<byte> bytes)
    {
        byte sum = 0;
        foreach (var next in bytes)
            sum += next;
        return sum;
    }
}
