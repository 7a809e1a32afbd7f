using System.Device.Gpio;
using EdgeMonitor.Core.Settings;
using EdgeMonitor.Devices.Sources;

namespace EdgeMonitor.Devices.Gpio;

/// <summary>
/// A photo-eye or a contact on one line. <paramref name="OnLevel"/> is the level that means blocked, or on.
/// </summary>
internal sealed record GpioInput(string Name, int Pin, PinValue OnLevel, PinMode Mode)
{
    /// <summary>Where the configuration has it.</summary>
    public int Line { get; init; }

    public static GpioInput Read(ConfigReader config)
    {
        var (name, levelKey) = NamedInput.ReadName(config);
        config.Require("pin");

        // Through an optocoupler with a pull-up, an output that is on reads low.
        return new(
            name,
            config.Integer("pin", 0, 1023) ?? -1,
            config.Choice(levelKey, ("low", PinValue.Low), ("high", PinValue.High)) ?? PinValue.Low,
            config.Choice("pull", ("up", PinMode.InputPullUp), ("down", PinMode.InputPullDown), ("none", PinMode.Input))
                ?? PinMode.InputPullUp
        )
        {
            Line = config.Line,
        };
    }
}
