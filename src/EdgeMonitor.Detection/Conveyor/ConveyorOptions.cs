using EdgeMonitor.Settings;

namespace EdgeMonitor.Detection.Conveyor;

internal sealed record ConveyorOptions(bool Any)
{
    public static ConveyorOptions Read(ConfigReader root) => new(root.Has("conveyors"));
}
