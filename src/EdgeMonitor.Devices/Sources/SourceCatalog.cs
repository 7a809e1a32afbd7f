using EdgeMonitor.Devices.Chips;
using EdgeMonitor.Devices.Gpio;
using EdgeMonitor.Devices.Lines;
using EdgeMonitor.Devices.Llrp;
using EdgeMonitor.Devices.M100;
using EdgeMonitor.Devices.Modbus;
using EdgeMonitor.Devices.Mqtt;
using EdgeMonitor.Devices.OneWire;
using EdgeMonitor.Devices.ThingMagic;

namespace EdgeMonitor.Devices.Sources;

internal static class SourceCatalog
{
    public static IReadOnlyList<SourceType> Types { get; } =
    [
        new("serial-lines", LinesSource.Read, LinesEmulator.Simulation),
        new("gpio", GpioSource.Read),
        new("thingmagic", ThingMagicSource.Read, ThingMagicEmulator.Simulation),
        new("m100", M100Source.Read, M100Emulator.Simulation),
        new("llrp", LlrpSource.Read, LlrpEmulator.Simulation),
        new("modbus-rtu", ModbusSource.ReadRtu, ModbusEmulator.Rtu),
        new("modbus-tcp", ModbusSource.ReadTcp, ModbusEmulator.Tcp),
        new("one-wire", OneWireSource.Read, OneWireEmulator.Simulation),
        new("sht4x", Sht4xSource.Read, Sht4xEmulator.Simulation),
        new("max31865", Max31865Source.Read, Max31865Emulator.Simulation),
        new("mqtt", MqttSource.Read, MqttEmulator.Simulation),
    ];
}
