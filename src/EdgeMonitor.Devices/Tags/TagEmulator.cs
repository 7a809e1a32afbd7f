using EdgeMonitor.Core.Time;
using EdgeMonitor.Devices.Emulation;
using EdgeMonitor.Devices.Wire;

namespace EdgeMonitor.Devices.Tags;

/// <summary>A tag in front of an emulated reader.</summary>
internal sealed record TagEmulator(string Name, SensorChip Chip)
{
    private const int SecondsBetweenCartons = 4;

    private static readonly byte[] CalibrationWords = Convert.FromHexString("C60390689B3E5604");

    private static readonly TagEmulator[] Pallets =
    [
        new("E282403E000207D6F9770001", SensorChip.MagnusS3),
        new("E282403E000207D6F9770002", SensorChip.MagnusS3),
        new("E280B0403C0000000C0A0001", SensorChip.Em4325),
    ];

    public byte[] Epc { get; } = Convert.FromHexString(Name);

    public byte[] PcAndEpc => [(byte)(Epc.Length << 2), 0, .. Epc];

    /// <summary>Three sensor tags that stay, and now and then a carton's plain one.</summary>
    public static TagEmulator[] InView(Instant now)
    {
        if (now.Seconds % SecondsBetweenCartons >= 1)
            return Pallets;
        var serial = (long)now.Seconds / SecondsBetweenCartons % 10_000_000;
        var carton = new TagEmulator($"30340000000000000{serial:D7}", SensorChip.None);
        return [.. Pallets, carton];
    }

    /// <summary>Null where the tag has no such words.</summary>
    /// <param name="isMeasuring">Whether a Select has started a Magnus chip's measurement.</param>
    public byte[]? Read(TagWords where, bool isMeasuring, Scene scene, Instant now)
    {
        var celsius = scene.Celsius(now);
        if (Chip == SensorChip.Em4325 && where == Em4325.SensorData)
            return Bytes.Of16(Em4325.MonitoringOn | Em4325.TemperatureField(celsius));
        if (Chip == SensorChip.MagnusS3 && where == Magnus.Calibration)
            return CalibrationWords;
        if (Chip != SensorChip.MagnusS3 || where != Magnus.Codes)
            return null;
        byte[] sensorCodeAndRssi = [.. Bytes.Of16(135), .. Bytes.Of16(12)];
        if (!isMeasuring)
            return [.. sensorCodeAndRssi, 0, 0];
        return [.. sensorCodeAndRssi, .. Bytes.Of16(MagnusCode(celsius))];
    }

    private static int MagnusCode(double celsius)
    {
        var line = MagnusCalibration.Parse(CalibrationWords)!.Value;
        var kelvinPerCode = line.Celsius(1) - line.Celsius(0);
        return (int)Math.Round((celsius - line.Celsius(0)) / kelvinPerCode);
    }
}
