using System.Device.Gpio;
using EdgeMonitor.Core.Settings;
using EdgeMonitor.Devices.Sources;

namespace EdgeMonitor.Devices.Gpio;

/// <summary>Photo-eyes and contacts on GPIO lines.</summary>
internal sealed record GpioSource(string? Chip, TimeSpan Debounce, IReadOnlyList<GpioInput> Inputs) : ISource
{
    public static SourceType Type { get; } = new("gpio", Read) { PlaceKey = "chip", FixedNode = "/dev/gpiochip0" };

    public Func<string?, GpioDriver> OpenDriver { get; init; } = GpioChips.Open;

    public string Place => Chip is null ? "GPIO" : $"GPIO chip {Chip}";

    public IEnumerable<string> AllNames => Inputs.Select(input => input.Name);

    public static GpioSource Read(ConfigReader config)
    {
        HashSet<int> pins = [];
        HashSet<string> names = [];
        var inputs = config.List("pins", entry =>
        {
            var input = GpioInput.Read(entry);
            if (input.Pin >= 0 && !pins.Add(input.Pin))
                entry.Error("pin", $"pin {input.Pin} is listed twice");
            if (input.Name.Length > 0 && !names.Add(input.Name))
                entry.Error(null, $"'{input.Name}' is listed twice");
            return input;
        });
        if (inputs.Count == 0)
            config.Error("pins", "list at least one, as in { eye: pe1, pin: 17 }");
        return new(config.Text("chip"), config.Duration("debounce") ?? TimeSpan.FromMilliseconds(10), inputs);
    }

    public void Run(SourceContext context)
    {
        using GpioWatch watch = new(this, context);
        watch.Run();
    }
}
