using System.Buffers.Binary;
using EdgeMonitor.Devices.Wire;

namespace EdgeMonitor.Devices.Tags;

/// <summary>
/// Axzon's Magnus-S3. A Select on a special address starts a measurement, which needs 3 ms of carrier.
/// </summary>
internal static class Magnus
{
    public const int TemperatureSelectBit = 0xE0;
    public const int RssiSelectBit = 0xD0;
    public const int WaitMicroseconds = 3000;

    /// <summary>The mask that has the on-chip RSSI measured and lets every tag through.</summary>
    public const byte AnyRssi = 0x1F;

    /// <summary>Sensor code, on-chip RSSI and temperature code.</summary>
    public static readonly TagWords Codes = new(Bank.Reserved, 0xC, 3);

    public static readonly TagWords Calibration = new(Bank.User, 0x8, 4);

    public static int ChipRssi(ReadOnlySpan<byte> codes) => codes.U16(2) & 0x1F;

    /// <summary>Null for a code that no measurement gives.</summary>
    public static int? TemperatureCode(ReadOnlySpan<byte> codes)
    {
        if (codes.U16(4) is >= 1000 and <= 3500 and var code)
            return code;
        return null;
    }
}

/// <summary>
/// The two points of one chip's line from code to temperature, which is in tenths of a degree above -80 °C.
/// </summary>
internal readonly record struct MagnusCalibration(int Code1, int Temp1, int Code2, int Temp2)
{
    /// <summary>Null unless the CRC holds, the version is 0 and the points make a line.</summary>
    public static MagnusCalibration? Parse(ReadOnlySpan<byte> words)
    {
        if (words.Length != 8 || words.U16(0) != Crc.Gen2(words[2..]))
            return null;
        var bits = BinaryPrimitives.ReadInt64BigEndian(words);
        MagnusCalibration points = new(Field(36, 12), Field(25, 11), Field(13, 12), Field(2, 11));
        if (Field(0, 2) == 0 && points.Code1 != points.Code2)
            return points;
        return null;

        int Field(int lowestBit, int width) => (int)(bits >> lowestBit) & ((1 << width) - 1);
    }

    public double Celsius(int code)
    {
        const int TenthsAtZeroCelsius = 800;
        var tenthsPerCode = (double)(Temp2 - Temp1) / (Code2 - Code1);
        var tenths = (tenthsPerCode * (code - Code1)) + Temp1;
        return (tenths - TenthsAtZeroCelsius) / 10;
    }
}

/// <summary>EM Microelectronic's EM4325, whose sensor word holds its latest sample.</summary>
internal static class Em4325
{
    public const int MonitoringOn = 0x0400;

    private const int TemperatureBits = 0x1FF;
    private const int FailedMeasurement = 0x100;
    private const double StepsPerKelvin = 4;

    public static readonly TagWords SensorData = new(Bank.User, 0x100, 1);

    /// <summary>
    /// Nine bits of two's complement in quarter degrees; the lowest value marks a failed measurement.
    /// </summary>
    public static double? Celsius(int word)
    {
        if ((word & TemperatureBits) == FailedMeasurement)
            return null;
        var signExtended = (word << 23) >> 23;
        return signExtended / StepsPerKelvin;
    }

    /// <summary>The reverse of <see cref="Celsius"/>; a temperature beyond the chip's range fails.</summary>
    public static int TemperatureField(double celsius)
    {
        const double RangeCelsius = 63.8;
        if (Math.Abs(celsius) < RangeCelsius)
            return (int)Math.Round(celsius * StepsPerKelvin) & TemperatureBits;
        return FailedMeasurement;
    }
}
