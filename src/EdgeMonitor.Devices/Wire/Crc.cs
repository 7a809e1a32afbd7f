namespace EdgeMonitor.Devices.Wire;

internal static class Crc
{
    /// <summary>Over a tag's PC and EPC, and a Magnus chip's calibration.</summary>
    public static int Gen2(ReadOnlySpan<byte> bytes) => ~HighBitFirst(bytes, width: 16, polynomial: 0x1021) & 0xFFFF;

    public static int Sensirion(ReadOnlySpan<byte> bytes) => HighBitFirst(bytes, width: 8, polynomial: 0x31);

    public static int Modbus(ReadOnlySpan<byte> bytes) => LowBitFirst(bytes, start: 0xFFFF, polynomial: 0xA001);

    public static int OneWire(ReadOnlySpan<byte> bytes) => LowBitFirst(bytes, start: 0, polynomial: 0x8C);

    /// <summary>
    /// The CCITT polynomial, but with the message shifted in at the low end, which gives other values.
    /// </summary>
    public static int ThingMagic(ReadOnlySpan<byte> bytes)
    {
        const int Carry = 0x10000;
        const int Polynomial = 0x1021;
        var crc = 0xFFFF;
        foreach (var next in bytes)
        {
            for (var bit = 7; bit >= 0; bit--)
            {
                crc = (crc << 1) | ((next >> bit) & 1);
                if (crc >= Carry)
                    crc ^= Carry | Polynomial;
            }
        }

        return crc;
    }

    private static int HighBitFirst(ReadOnlySpan<byte> bytes, int width, int polynomial)
    {
        var carry = 1 << width;
        var crc = carry - 1;
        foreach (var next in bytes)
        {
            crc ^= next << (width - 8);
            for (var bit = 0; bit < 8; bit++)
            {
                crc <<= 1;
                if (crc >= carry)
                    crc ^= carry | polynomial;
            }
        }

        return crc;
    }

    private static int LowBitFirst(ReadOnlySpan<byte> bytes, int start, int polynomial)
    {
        var crc = start;
        foreach (var next in bytes)
        {
            crc ^= next;
            for (var bit = 0; bit < 8; bit++)
                crc = (crc >> 1) ^ ((crc & 1) * polynomial);
        }

        return crc;
    }
}
