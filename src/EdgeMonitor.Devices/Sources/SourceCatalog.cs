using EdgeMonitor.Devices.Gpio;
using EdgeMonitor.Devices.Lines;

namespace EdgeMonitor.Devices.Sources;

internal static class SourceCatalog
{
    public static IReadOnlyList<SourceType> Types { get; } =
    [
        new("serial-lines", LinesSource.Read),
        new("gpio", GpioSource.Read),
    ];
}
