using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Settings;
using EdgeMonitor.Outputs.Notifying;
using EdgeMonitor.Outputs.Sending;

namespace EdgeMonitor.Outputs.Gpio;

/// <summary>A siren, relay or stack light on a GPIO line.</summary>
/// <param name="IsInverted">The line is high while all is well, so that a relay drops when the gateway dies.</param>
/// <param name="Button">The contact that acknowledges what the siren sounds for.</param>
internal sealed record SirenOptions(NotifyEntry Entry, string? Chip, int Pin, bool IsInverted, string? Button)
    : ITriable
{
    private const int MaxPin = 1023;

    public static NotifyType NotifyType { get; } = new("gpio", Read);

    /// <summary>Where the configuration has it.</summary>
    public int Line { get; init; }

    public string Name => Entry.Name;

    public string Type => Entry.Type;

    public Audience Audience => Entry.Audience;

    public TimeSpan? AlarmAfter => Entry.AlarmAfter;

    public TimeSpan Timeout => TimeSpan.FromSeconds(15);

    public Secret Fingerprint => Entry.Fingerprint;

    /// <summary>Whether the siren is for this alarm, and nobody has acknowledged or shelved it.</summary>
    public bool Awaits(AlarmRecord alarm) => alarm.State == AlarmState.Unacknowledged && Audience.Wants(alarm);

    public IOutput Create(OutputContext context, DeliveryLog log) => new SirenOutput(this, context.OpenGpio);

    public IDelivery Open(IEventFeed feed, OutputContext context, DeliveryLog log) =>
        new SirenDelivery(new(this, context), Create(context, log), feed, context, log);

    private static SirenOptions Read(ConfigReader config, NotifyEntry entry)
    {
        config.Require("pin");
        return new(
            entry,
            config.Text("chip"),
            config.Integer("pin", 0, MaxPin) ?? -1,
            config.Flag("inverted") ?? false,
            config.Text("button")
        )
        {
            Line = config.Line,
        };
    }
}
