using EdgeMonitor.Devices.Wire;

namespace EdgeMonitor.Devices.Llrp;

/// <summary>The response to a request is numbered ten higher, except that to <see cref="CloseConnection"/>.</summary>
internal enum Message
{
    GetCapabilities = 1,
    GetConfig = 2,
    SetConfig = 3,
    CloseConnectionResponse = 4,
    CapabilitiesResponse = 11,
    ConfigResponse = 12,
    CloseConnection = 14,
    AddROSpec = 20,
    DeleteROSpec = 21,
    StartROSpec = 22,
    EnableROSpec = 24,
    AddAccessSpec = 40,
    DeleteAccessSpec = 41,
    EnableAccessSpec = 42,
    Report = 61,
    Keepalive = 62,
    ReaderEvent = 63,
    EnableEventsAndReports = 64,
    KeepaliveAck = 72,
}

internal enum Parameter
{
    AntennaId = 1,
    FirstSeenUtc = 2,
    PeakRssi = 6,
    Epc96 = 13,
    UtcTimestamp = 128,
    Regulatory = 143,
    ROSpec = 177,
    ROBoundary = 178,
    ROStartTrigger = 179,
    ROStopTrigger = 182,
    AISpec = 183,
    AIStopTrigger = 184,
    InventorySpec = 186,
    AccessSpec = 207,
    AccessStopTrigger = 208,
    AccessCommand = 209,
    KeepaliveSpec = 220,
    AntennaConfiguration = 222,
    GpiState = 225,
    ROReportSpec = 237,
    ContentSelector = 238,
    AccessReportSpec = 239,
    TagReport = 240,
    EpcData = 241,
    EventSpec = 244,
    EventState = 245,
    EventData = 246,
    GpiEvent = 248,
    BufferOverflow = 251,
    ReaderException = 252,
    AntennaEvent = 255,
    ConnectionAttempt = 256,
    ConnectionClose = 257,
    Status = 287,
    InventoryCommand = 330,
    Filter = 331,
    InventoryMask = 332,
    FilterAction = 334,
    TagSpec = 338,
    TargetTag = 339,
    Read = 341,
    ReadResult = 349,
}

/// <summary>The framing of LLRP 1.0.1.</summary>
internal static class LlrpWire
{
    public const int HeaderBytes = 10;
    public const int MaxMessageBytes = 128 * 1024;
    public const int TlvHeaderBytes = 4;

    /// <summary>The type of a message or a parameter is the low ten bits of its first word.</summary>
    public const int TypeMask = 0x3FF;

    /// <summary>A flag is the top bit of its byte.</summary>
    public const byte FlagSet = 0x80;

    private const int Version1 = 1 << 10;

    /// <summary>
    /// There is no checksum, so a report or an event counts as sound only if its parameters fill it exactly.
    /// </summary>
    public static int Measure(ReadOnlySpan<byte> bytes)
    {
        if (bytes[0] >> 2 != 1)
            return FrameCutter.NoFrame;
        if (bytes.Length < HeaderBytes)
            return FrameCutter.NeedMore;
        var length = bytes.U32(2);
        if (length is < HeaderBytes or > MaxMessageBytes)
            return FrameCutter.NoFrame;
        if (length > bytes.Length)
            return FrameCutter.NeedMore;
        var isChecked = TypeOf(bytes) is Message.Report or Message.ReaderEvent;
        if (isChecked && !Parameters.Fill(bytes[HeaderBytes..(int)length]))
            return FrameCutter.NoFrame;
        return (int)length;
    }

    public static Message TypeOf(ReadOnlySpan<byte> message) => (Message)(message.U16(0) & TypeMask);

    public static uint IdOf(ReadOnlySpan<byte> message) => message.U32(6);

    public static byte[] Frame(Message type, uint id, params ReadOnlySpan<byte> body) =>
        [.. Bytes.Of16(Version1 | (int)type), .. Bytes.Of32(HeaderBytes + body.Length), .. Bytes.Of32(id), .. body];

    public static byte[] Tlv(Parameter type, params ReadOnlySpan<byte> body) =>
        [.. Bytes.Of16((int)type), .. Bytes.Of16(TlvHeaderBytes + body.Length), .. body];

    /// <summary>A parameter whose type fixes its size.</summary>
    public static byte[] Tv(Parameter type, params ReadOnlySpan<byte> body) => [(byte)(FlagSet | (int)type), .. body];
}

/// <summary>
/// Walks a run of parameters. It stops at one that is cut short, or of a fixed size that it does not know.
/// </summary>
internal ref struct Parameters(ReadOnlySpan<byte> bytes)
{
    private const int FirstTlvType = 128;

    private ReadOnlySpan<byte> _rest = bytes;

    public Parameter Type { get; private set; }

    public ReadOnlySpan<byte> Value { get; private set; }

    private static ReadOnlySpan<byte> FixedSizes => [0, 2, 8, 8, 8, 8, 1, 2, 2, 4, 2, 2, 2, 12, 2, 2, 4, 2, 4, 2, 2];

    public static bool Fill(ReadOnlySpan<byte> bytes)
    {
        var walk = new Parameters(bytes);
        while (walk.Next())
            continue;
        return walk._rest.IsEmpty;
    }

    /// <summary>The value of the first parameter of a type; empty if there is none.</summary>
    public static ReadOnlySpan<byte> Find(ReadOnlySpan<byte> bytes, Parameter type)
    {
        for (var walk = new Parameters(bytes); walk.Next(); )
        {
            if (walk.Type == type)
                return walk.Value;
        }

        return [];
    }

    public bool Next()
    {
        if (_rest.IsEmpty)
            return false;
        if (_rest[0] >= LlrpWire.FlagSet)
            return NextOfFixedSize();
        if (_rest.Length < LlrpWire.TlvHeaderBytes)
            return false;
        var type = _rest.U16(0) & LlrpWire.TypeMask;
        return type >= FirstTlvType && Take(type, LlrpWire.TlvHeaderBytes, length: _rest.U16(2));
    }

    private bool NextOfFixedSize()
    {
        var type = _rest[0] - LlrpWire.FlagSet;
        var isKnown = type > 0 && type < FixedSizes.Length;
        return isKnown && Take(type, header: 1, length: 1 + FixedSizes[type]);
    }

    private bool Take(int type, int header, int length)
    {
        if (length < header || length > _rest.Length)
            return false;
        Type = (Parameter)type;
        Value = _rest[header..length];
        _rest = _rest[length..];
        return true;
    }
}

/// <summary>One tag in a report, with what the reader chose to say of it.</summary>
internal readonly ref struct TagReport(ReadOnlySpan<byte> parameters)
{
    private readonly ReadOnlySpan<byte> _parameters = parameters;

    public ReadOnlySpan<byte> Epc
    {
        get
        {
            if (Find(Parameter.EpcData) is [_, _, .. var bits])
                return bits;
            return Find(Parameter.Epc96);
        }
    }

    public int? Antenna
    {
        get
        {
            if (Find(Parameter.AntennaId) is not [_, _] id)
                return null;
            return id.U16(0);
        }
    }

    public int? RssiDbm
    {
        get
        {
            if (Find(Parameter.PeakRssi) is not [var rssi])
                return null;
            return (sbyte)rssi;
        }
    }

    private ReadOnlySpan<byte> Find(Parameter type) => Parameters.Find(_parameters, type);
}
